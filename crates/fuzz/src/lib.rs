//! The bodies of the targets in `.fuzz`, which the tests also run on a few seeded mutations.

mod archive;
mod asset;
mod basic_file;
mod batch;
mod cart;
mod containers;
mod disk;
mod fat;
mod machine;
mod monitor;
mod mutate;
mod pack;
mod ports;
mod residents;
mod screen;
mod script;
mod tape;
mod tape_manifest;
mod target;

pub use mutate::Mutator;
pub use target::Target;

/// Exports each target, and makes a test that tries so many mutations of its seeds.
macro_rules! targets {
    ($($module:ident::$target:ident, $test:ident, $rounds:expr;)*) => {$(
        pub use $module::$target;

        #[test]
        fn $test() {
            mutate::try_mutations(&$target, $rounds);
        }
    )*};
}

targets! {
    archive::ARCHIVE, archive, 150;
    asset::MUSIC, music, 60;
    asset::SPRITES_AND_TILES, sprites_and_tiles, 200;
    basic_file::BASIC_TEXT, basic_text, 100;
    basic_file::BASIC_TOKENS, basic_tokens, 100;
    batch::BATCH, batch, 60;
    cart::CART, cart, 300;
    cart::CART_BUILD, cart_build, 100;
    containers::CELLS, cells, 100;
    containers::FLUX, flux, 60;
    containers::SECTORS, sectors, 200;
    disk::IMD, imd, 100;
    disk::TD0, td0, 100;
    disk::ZIP_AND_RAW, zip_and_raw, 40;
    fat::FAT, fat, 40;
    machine::MACHINE, machine, 40;
    monitor::MONITOR, monitor, 60;
    pack::PACK, pack, 60;
    ports::MODEM_COMMANDS, modem, 40;
    ports::PRINTER, printer, 40;
    residents::BASIC_RUN, basic_run, 40;
    residents::DOS_CALLS, dos_calls, 40;
    residents::DOS_SHELL, dos_shell, 40;
    screen::PICTURE, picture, 20;
    screen::SCREEN_DUMP, screen_dump, 20;
    script::SCRIPT, script, 60;
    tape::AUDIO, audio, 60;
    tape::CAS, cas, 20;
    tape_manifest::TAPE_MANIFEST, tape_manifest, 60;
}
