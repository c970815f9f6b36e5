//! Several takes of one tape.

use std::ops::Range;

use fastrand::Rng;
use pcjr_tape::{Record, Take, Tape, merge};

use crate::deck::{Draw, File, Recording, has_faults, records_of, sketch, text, whole_files};
use crate::model;
use crate::scenes::three_files;

fn story(takes: &[Take], tape: &Tape) -> String {
    let takes = takes.iter().map(|take| sketch(&take.records) + "\n");
    format!(
        "\n{}gave {}\n{:?}",
        String::from_iter(takes),
        sketch(&tape.records),
        tape.unread
    )
}

/// Checks that the takes, in either order, give all the files and nothing else.
#[track_caller]
fn assert_complete<const N: usize>(recordings: [Recording; N], files: &[File], random: &mut Rng) {
    let mut takes = recordings.map(|recording| recording.take(random));
    for _ in 0..2 {
        let tape = Tape::of(&takes, false);
        assert!(
            whole_files(&tape) == files && !has_faults(&tape),
            "{}",
            story(&takes, &tape)
        );
        assert_eq!(tape.records.len(), records_of(files).len());
        takes.reverse();
    }
}

fn two_plays(files: &[File]) -> [Recording; 2] {
    [0.98, 1.03].map(|speed| Recording::of(&records_of(files), speed))
}

fn around(recording: &Recording, record: usize) -> Range<f64> {
    recording.starts[record] - 0.3..recording.starts[record + 1] - 0.3
}

#[test]
fn a_bad_take_does_not_spoil_a_good_one() {
    for (seed, level) in [(0, 1.5), (1, 2.0), (2, 2.6), (3, 4.0)] {
        let mut random = Rng::with_seed(seed);
        let files = three_files(&mut random);
        let [good, bad] = two_plays(&files);
        assert_complete(
            [good, bad.hissing(0.0..1e6, level, &mut random)],
            &files,
            &mut random,
        );
    }
}

#[test]
fn each_take_may_lack_a_record() {
    let mut random = Rng::with_seed(0);
    for content in [text(44), vec![b'x'; 1400], vec![b'x'; 3000]] {
        let files = [('T', content)];
        for [first, second] in [[3, 4], [0, 1], [2, 6]] {
            let [a, b] = two_plays(&files);
            let lost = [around(&a, first), around(&b, second)];
            assert_complete(
                [a.erased(lost[0].clone()), b.erased(lost[1].clone())],
                &files,
                &mut random,
            );
        }
    }
    // These two share nothing but their clock.
    let files = [('A', random.bytes(700))];
    let [a, b] = two_plays(&files);
    assert_complete(
        [
            a.clone().erased(around(&a, 0)),
            b.clone().erased(around(&b, 1)),
        ],
        &files,
        &mut random,
    );
}

#[test]
fn a_take_may_have_been_paused_or_cut() {
    let mut random = Rng::with_seed(0);
    let files = [('T', text(60))];
    let [a, b] = two_plays(&files);
    let cut = |recording: &Recording, record| recording.clone().without(around(recording, record));
    assert_complete([cut(&a, 2), cut(&b, 5)], &files, &mut random);
    assert_complete(
        [a.clone(), b.clone().with_silence(b.starts[3] - 0.3, 20.0)],
        &files,
        &mut random,
    );
    // Here nothing tells which of the two records comes first.
    let takes = [cut(&a, 3), cut(&b, 4)].map(|recording| recording.take(&mut random));
    assert_eq!(whole_files(&Tape::of(&takes, false)), []);
}

#[test]
fn takes_may_overlap_in_part() {
    let mut random = Rng::with_seed(0);
    let files = three_files(&mut random);
    let [a, b] = two_plays(&files);
    let until = |time: f64| a.clone().without(time..1e6);
    let from = |time: f64| b.clone().without(0.0..time);
    assert_complete(
        [until(a.starts[3] + 10.0), from(b.starts[3] - 0.3)],
        &files,
        &mut random,
    );
    assert_complete(
        [until(a.starts[3] + 10.0), from(b.starts[3] + 4.0)],
        &files,
        &mut random,
    );
    // The third joins two that share nothing.
    let middle = until(a.starts[5] - 0.3).without(0.0..a.starts[1] - 0.3);
    assert_complete(
        [until(a.starts[2] - 0.3), from(b.starts[4] - 0.3), middle],
        &files,
        &mut random,
    );
}

#[test]
fn parts_that_share_nothing_follow_each_other_but_share_no_file() {
    let mut random = Rng::with_seed(0);
    let content = random.bytes(600);
    let files = [('A', content.clone()), ('B', content), ('T', text(44))];
    let records = records_of(&files);
    let mut tape_of = |parts: [&[Record]; 2]| {
        Tape::of(
            &parts.map(|part| Recording::of(part, 1.0).take(&mut random)),
            false,
        )
    };
    assert!(whole_files(&tape_of([&records[..2], &records[2..]])) == files);
    let tape = tape_of([&records[..7], &records[8..]]);
    assert!(whole_files(&tape) == files[..2] && has_faults(&tape));
}

#[test]
fn records_that_come_from_no_recording_are_merged_too() {
    let records = records_of(&three_files(&mut Rng::with_seed(0)));
    let merged = merge([records[2..].to_vec(), records[..4].to_vec()]);
    assert!(
        merged
            .iter()
            .map(Record::bytes)
            .eq(records.iter().map(Record::bytes))
    );
}

/// With the things that make merging hard: blocks of one value, a file saved twice, and a later version of it.
fn any_files(random: &mut Rng) -> Vec<File> {
    let mut files: Vec<File> = Vec::new();
    for number in 0..2 + random.u8(..2) {
        let size = 1 + random.usize(..1500);
        files.push(match (random.usize(..6), files.last().cloned()) {
            (0, Some(last)) => last,
            (1, Some((name, mut content))) => {
                // From the start of a block, as a near miss would pass for a wrong repair.
                let piece = if name >= 'T' { 255 } else { 256 };
                let from = (content.len() - 1) / piece * piece;
                content[from..].iter_mut().for_each(|byte| *byte ^= number);
                (name, content)
            }
            (2, _) => (
                (b'A' + number).into(),
                [random.bytes(300), vec![0; size]].concat(),
            ),
            (3, _) => ((b'T' + number).into(), text(1 + size / 50)),
            _ => ((b'A' + number).into(), random.bytes(size)),
        });
    }
    files
}

type AnyTake = fn(&[Record], &mut Rng) -> Take;

fn any_recorded_take(records: &[Record], random: &mut Rng) -> Take {
    let mut recording = Recording::of(records, random.between(0.95, 1.05));
    for _ in 0..random.usize(..4) {
        let start = random.between(0.0, recording.seconds());
        let span = start..start + 12.0 * random.between(0.05, 1.0).powi(3);
        recording = match random.usize(..3) {
            0 => recording.hissing(span, 3.0, random),
            _ => recording.erased(span),
        };
    }
    let seconds = recording.seconds();
    match random.usize(..6) {
        0 => recording.without(0.0..random.between(0.0, seconds / 3.0)),
        1 => recording.without(random.between(seconds * 2.0 / 3.0, seconds)..seconds),
        _ => recording.with_silence(0.0, random.between(0.0, 5.0)),
    }
    .take(random)
}

/// Two versions of a file can have the same header. Fewer takes may have lent one version the other's, and a further
/// take then shows that its own is lost. All its content must still be there.
fn lacks_only_a_shared_header(file: &File, files: &[File], tape: &Tape) -> bool {
    let records = records_of(std::slice::from_ref(file));
    let shares_header =
        |other: &File| other != file && records_of(std::slice::from_ref(other))[0] == records[0];
    let is_there = |written: &Record| {
        (tape.records.iter()).any(|it| it.is_whole() && it.bytes() == written.bytes())
    };
    files.iter().any(shares_header) && has_faults(tape) && records[1..].iter().all(is_there)
}

/// What is wrong with the way that three takes of these files add up, if anything.
fn flaw_of(files: &[File], any_take: AnyTake, random: &mut Rng) -> Option<String> {
    let takes = [(); 3].map(|()| any_take(&records_of(files), random));
    let of = |takes: &[Take]| Tape::of(takes, false);
    let is_perfect = |tape: &Tape| whole_files(tape) == files && !has_faults(tape);
    (1..=takes.len()).find_map(|count| {
        let tape = of(&takes[..count]);
        let whole = whole_files(&tape);
        let fewer = [of(&takes[..count - 1]), of(&takes[count - 1..count])];
        let flaw =
            if !whole.iter().all(|file| files.contains(file)) {
                "a wrong file passes for whole"
            } else if !fewer.iter().flat_map(whole_files).all(|file| {
                whole.contains(&file) || lacks_only_a_shared_header(&file, files, &tape)
            }) {
                "a whole file is lost"
            } else if fewer.iter().any(is_perfect) && !is_perfect(&tape) {
                "a perfect result is spoilt"
            } else {
                return None;
            };
        Some(format!("{flaw}{}\n", story(&takes[..count], &tape)))
    })
}

#[track_caller]
fn assert_no_flaw(seeds: Range<u64>, any_take: AnyTake) {
    let flaw = |seed| {
        let mut random = Rng::with_seed(seed);
        let files = any_files(&mut random);
        flaw_of(&files, any_take, &mut random).map(|it| format!("seed {seed}: {it}"))
    };
    let flaws = String::from_iter(seeds.filter_map(flaw));
    assert!(flaws.is_empty(), "{flaws}");
}

#[test]
fn adding_a_take_never_makes_a_result_worse() {
    assert_no_flaw(0..2000, model::any_take);
}

#[test]
fn adding_a_recording_never_makes_a_result_worse() {
    assert_no_flaw(0..16, any_recorded_take);
}

#[test]
#[ignore = "takes a quarter of a minute"]
fn adding_a_take_makes_no_result_worse_on_many_more_tapes() {
    assert_no_flaw(2000..20_000, model::any_take);
}
