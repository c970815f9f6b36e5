//! Any inputs, recorded, replay to the same state.

use std::path::{Path, PathBuf};

use pcjr_disk::fat::{Format, Volume};
use pcjr_machine::{MouseAction, Pen, SECOND, Stick, Ticks};
use pcjr_runner::Keystrokes;
use pcjr_session::{Config, Files, Input, Media, MemoryFiles, Script, Session};
use pcjr_tape::{FileType, Header, cas_of, spans_of};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const MEDIA: [&str; 6] = [
    "a.rom",
    "a.img",
    "it's \"b\".img",
    "a.cas",
    "a.com",
    "a.bas",
];

/// Media that take up every input, and write to the diskette.
fn files() -> MemoryFiles {
    // Adds each reading of the joysticks and the gate array's status into 0000:0600.
    let mut cartridge = b"\x55\xAA\x04\x31\xC0\x8E\xD8\xBA\x01\x02\xEE\xEC\x00\x06\x00\x06\
                          \xBA\xDA\x03\xEC\x00\x06\x01\x06\xEB\xED"
        .to_vec();
    cartridge.resize(2048, 0);
    pcjr_cart::seal(&mut cartridge);
    let diskette = |format| Volume::format(format, &[0; 512]).bytes().to_vec();
    let header = Header {
        name: *b"A       ",
        file_type: FileType::Ascii,
        length: 0,
        segment: 0,
        offset: 0,
    };
    let contents = [
        cartridge,
        diskette(Format::DoubleSided9),
        diskette(Format::SingleSided8),
        cas_of(spans_of(&header.records(b"10 PRINT 1\r"))),
        b"\xB4\x02\xB2!\xCD\x21\xC3".to_vec(),
        b"10 OPEN \"O\",1,\"A:X\":PRINT#1,STICK(0):CLOSE\n".to_vec(),
    ];
    MEDIA.map(PathBuf::from).into_iter().zip(contents).collect()
}

fn media(name: &str, files: &mut MemoryFiles) -> Media {
    let mut media = Media::default();
    (media.add(name, &files.read(Path::new(name)).unwrap())).unwrap();
    media
}

/// What a person might do.
#[derive(Clone, Debug)]
enum Move {
    Wait(Ticks),
    Apply(Input),
    Drop(&'static str),
    NextDiskette,
    Paste(&'static str),
    Key(&'static str, bool),
}

fn any_move() -> impl Strategy<Value = Move> {
    let stick = any::<(i8, i8, [bool; 2])>().prop_map(|(x, y, buttons)| Stick { x, y, buttons });
    let pen = (0..700_u16, 0..300_u16, any::<bool>()).prop_map(|(x, y, is_pressed)| Pen {
        x,
        y,
        is_pressed,
    });
    let mouse = any::<(i16, i16, [bool; 2])>().prop_map(|(right, down, buttons)| MouseAction {
        right,
        down,
        buttons,
    });
    let input = prop_oneof![
        mouse.prop_map(Input::Mouse),
        prop::collection::vec(any::<u8>(), 0..20).prop_map(Input::ScanCodes),
        (0..3_usize, stick).prop_map(|(index, stick)| Input::Joystick(index, stick)),
        prop::option::of(pen).prop_map(Input::Pen),
        prop::sample::select(vec![
            Input::Reset,
            Input::EjectDiskette,
            Input::Tape(None),
            Input::Cartridges(Default::default()),
        ]),
    ];
    let key = (
        prop::sample::select(&["a", "shift", "f1", "enter"][..]),
        any::<bool>(),
    );
    prop_oneof![
        6 => (0..SECOND).prop_map(Move::Wait),
        4 => input.prop_map(Move::Apply),
        3 => prop::sample::select(&MEDIA[..]).prop_map(Move::Drop),
        1 => Just(Move::NextDiskette),
        1 => prop::sample::select(&["MD A:\\Q\n", "PRINT 2\n"][..]).prop_map(Move::Paste),
        2 => key.prop_map(|(name, is_down)| Move::Key(name, is_down)),
    ]
}

fn play(session: &mut Session, files: &mut MemoryFiles, moves: Vec<Move>) {
    for next in moves {
        match next {
            Move::Wait(time) => {
                let end = session.machine().now() + time;
                while session.machine().now() < end && session.ending().is_none() {
                    session.advance(end, files);
                }
            }
            Move::Apply(input) => session.apply(input),
            Move::Drop(name) => {
                let inputs = media(name, files).into_inputs();
                inputs.into_iter().for_each(|input| session.apply(input));
            }
            Move::NextDiskette => {
                let next = session.diskettes().next();
                next.into_iter().for_each(|input| session.apply(input));
            }
            Move::Paste(text) => session.paste(&Keystrokes::for_text(text).unwrap()),
            Move::Key(name, true) => session.keys().press(&name.parse().unwrap()),
            Move::Key(name, false) => session.keys().release(&name.parse().unwrap()),
        }
    }
}

fn state(session: &mut Session) -> impl PartialEq + use<> {
    let held = session.diskettes().held().iter();
    let diskettes = Vec::from_iter(held.map(|it| it.image().diskette().ok().cloned()));
    let machine = session.machine();
    let memory = Vec::from_iter((0..1 << 20).map(|address| machine.peek(address)));
    (
        machine.now(),
        machine.registers(),
        memory,
        machine.screenshot(),
        diskettes,
    )
}

/// Plays, and gives the session that the recording replays.
fn assert_replays(first: &str, moves: Vec<Move>) -> Session {
    let files = &mut files();
    let mut config = Config::default();
    config.records = true;
    let mut played = Session::new(config, media(first, files), Script::default());
    played.set_attended(true);
    let mut text = played.take_recording(&Path::to_owned);
    play(&mut played, files, moves);
    text += &played.finish_recording(&Path::to_owned);

    let mut script = Script::default();
    script.add_file(Path::new("recording"), &text, files);
    assert_eq!(script.check(), Ok(&[][..]));
    let mut replayed = Session::new(Config::default(), media(first, files), script);
    replayed.run_to_end(files);
    assert!(state(&mut replayed) == state(&mut played), "{text}");
    replayed
}

#[test]
fn a_dropped_program_is_the_one_that_the_replay_boots() {
    let moves = vec![
        Move::Wait(2 * SECOND),
        Move::Drop("a.com"),
        Move::Wait(3 * SECOND),
    ];
    for first in ["a.img", "a.bas"] {
        let replayed = assert_replays(first, moves.clone());
        assert!(replayed.machine().screen_text().contains("!"), "{first}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(1984),
        failure_persistence: None,
        max_shrink_iters: 60,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_inputs_replay_to_the_same_state(
        first in prop::sample::select(&MEDIA[..]),
        moves in prop::collection::vec(any_move(), 0..40),
    ) {
        assert_replays(first, moves);
    }
}
