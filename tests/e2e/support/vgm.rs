//! VGM files as the bytes that each frame writes to the sound chip.

/// The display's frame is a little longer than VGM's sixtieth of a second.
const SAMPLES_A_FRAME: f64 = 44_100.0 / 59.9227;

/// A tune for the PCjr's own chip, which may return to a frame at its end.
pub fn file(frames: &[Vec<u8>], loop_frame: Option<usize>) -> Vec<u8> {
    let mut file = b"Vgm ".to_vec();
    file.resize(0x40, 0);
    let mut fields = vec![(8, 0x151), (0x0C, 3_579_545), (0x28, 0x010F_0003)];
    for (number, frame) in frames.iter().enumerate() {
        if loop_frame == Some(number) {
            fields.push((0x1C, file.len() as u32 - 0x1C));
        }
        file.extend(frame.iter().flat_map(|&byte| [0x50, byte]).chain([0x62]));
    }
    for (at, value) in fields {
        file[at..at + 4].copy_from_slice(&u32::to_le_bytes(value));
    }
    file.push(0x66);
    file
}

/// The frames of a run's log, from the first write of `first` to the last write.
pub fn logged_frames(log: &[u8], first: u8) -> Vec<Vec<u8>> {
    let mut rest = &log[0x34 + usize::from(log[0x34])..];
    let (mut frames, mut samples) = (Vec::<Vec<u8>>::new(), 0.0);
    loop {
        let (length, wait) = match *rest {
            [0x50, byte, ..] if frames.is_empty() && byte != first => (2, 0),
            [0x50, byte, ..] => {
                let frame = f64::round(samples / SAMPLES_A_FRAME) as usize;
                frames.resize(frame + 1, Vec::new());
                frames[frame].push(byte);
                (2, 0)
            }
            [0x61, low, high, ..] => (3, u16::from_le_bytes([low, high])),
            [wait @ 0x70..=0x7F, ..] => (1, u16::from(wait) - 0x6F),
            [0x66, ..] => return frames,
            _ => panic!("{:02X} is no command of a log", rest[0]),
        };
        if !frames.is_empty() {
            samples += f64::from(wait);
        }
        rest = &rest[length..];
    }
}
