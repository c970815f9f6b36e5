//! How often a block that is called good or repaired is wrong.

use std::collections::HashSet;

use pcjr_tape::{BLOCK, Health, Record};

use crate::deck::{Random, Wave};
use crate::{GOOD_TAPE, play, read};

const RECORDS: usize = 4;
const BLOCKS_A_RECORD: usize = 25;

struct Condition {
    name: &'static str,
    tapes: u64,
    /// Making a tape costs more than reading it, so it is read so many times, with its hiss moved along.
    readings: usize,
    damage: fn(Wave, &mut Random) -> Wave,
    /// The decibels by which the signal is above its pink hiss.
    hiss: f32,
}

const fn hissing(name: &'static str, hiss: f32, tapes: u64) -> Condition {
    Condition {
        name,
        tapes,
        readings: 20,
        damage: |wave, _| wave,
        hiss,
    }
}

/// Each leaves many blocks in need of repair.
const CONDITIONS: [Condition; 7] = [
    hissing("Pink hiss at 9 dB", 9.0, 1),
    hissing("Pink hiss at 8 dB", 8.0, 1),
    hissing("Pink hiss at 7.2 dB", 7.2, 20),
    hissing("Pink hiss at 6.5 dB", 6.5, 1),
    Condition {
        readings: 1,
        damage: |wave, random| wave.lifted(random.specks(wave.seconds(), 24.0, 0.03)),
        ..hissing("Specks of 24 µm", GOOD_TAPE, 20)
    },
    Condition {
        damage: |wave, _| wave.lifted(|_| 8.0),
        ..hissing("Dirty head, hiss at 19.5 dB", 19.5, 1)
    },
    Condition {
        readings: 5,
        damage: |wave, random| wave.in_room(-4.0, 0.02, random),
        ..hissing("Echo at -4 dB, hiss at 14 dB", 14.0, 4)
    },
];

#[test]
#[ignore = "a measurement that takes a quarter of an hour; see it with --nocapture"]
fn repaired_blocks_are_seldom_wrong() {
    let (mut all, mut all_wrong) = ([0; 3], [0; 3]);
    println!("| Damage | Blocks | Good | Repaired | Good but wrong | Repaired but wrong |");
    for (first_seed, condition) in (0..).step_by(1000).zip(CONDITIONS) {
        let (mut counts, mut wrong) = ([0; 3], [0; 3]);
        for seed in first_seed..first_seed + condition.tapes {
            let random = &mut Random::new(seed << 32);
            let written =
                [(); RECORDS].map(|()| Record::new(&random.bytes(BLOCKS_A_RECORD * BLOCK)));
            let right: HashSet<_> = written
                .iter()
                .flat_map(|it| &it.blocks)
                .map(|it| it.data)
                .collect();
            let wave = (condition.damage)(play(&written, random), random);
            let mut hiss = wave.pink_alone(condition.hiss, random);
            for _ in 0..condition.readings {
                let take = read(wave.plus(1.0, &hiss, 0.0).audio());
                for block in take.records.iter().flat_map(|record| &record.blocks) {
                    counts[block.health as usize] += 1;
                    wrong[block.health as usize] += usize::from(!right.contains(&block.data));
                }
                hiss.0.rotate_left(wave.0.len() / condition.readings);
            }
        }
        let blocks = condition.tapes as usize * condition.readings * RECORDS * BLOCKS_A_RECORD;
        println!(
            "| {} | {blocks} | {} | {} | {} | {} |",
            condition.name, counts[0], counts[1], wrong[0], wrong[1]
        );
        all = std::array::from_fn(|health| all[health] + counts[health]);
        all_wrong = std::array::from_fn(|health| all_wrong[health] + wrong[health]);
    }
    for health in [Health::Good, Health::Repaired] {
        let (wrong, count) = (all_wrong[health as usize], all[health as usize]);
        assert!(wrong * 10_000 < count, "{health:?}: {wrong} of {count}");
    }
}
