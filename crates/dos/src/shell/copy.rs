//! COPY.

use super::line::{is_delimiter, split_where};
use super::storage::{DISK_FULL, Entry, LARGEST_FILE};
use super::{Failure, Outcome, PARAMETER_COUNT, Shell, names};
use crate::console::CTRL_Z;

/// A file on the command line.
#[derive(Clone, Default)]
struct Operand {
    path: Vec<u8>,
    /// `/A` or `/B`, which hold from the name before them until the next.
    is_text: Option<bool>,
}

/// The names of a command line, with those joined by `+` together.
fn operands(tail: &[u8]) -> Vec<Vec<Operand>> {
    let mut groups: Vec<Vec<Operand>> = Vec::new();
    let (mut rest, mut is_text, mut joins) = (tail, None, false);
    while let [byte, after @ ..] = rest {
        let ends = |byte| is_delimiter(byte) || b"+/".contains(&byte);
        let (word, after_word) = split_where(after, ends);
        rest = after;
        match byte {
            b'+' => joins = true,
            // `NAME+,,` joins nothing to NAME.
            b',' if joins => {
                joins = false;
                if let Some(group) = groups.last_mut() {
                    group.push(Operand::default());
                }
            }
            b'/' => {
                rest = after_word;
                if let [switch @ (b'A' | b'B')] = word {
                    is_text = Some(*switch == b'A');
                    if let Some(last) = groups.last_mut().and_then(|group| group.last_mut()) {
                        last.is_text = is_text;
                    }
                }
            }
            _ if is_delimiter(*byte) => {}
            _ => {
                rest = after_word;
                let path = [&[*byte], word].concat();
                let operand = Operand { path, is_text };
                match groups.last_mut() {
                    Some(group) if joins => group.push(operand),
                    _ => groups.push(vec![operand]),
                }
                joins = false;
            }
        }
    }
    groups
}

/// One file to write, and what goes in it.
struct Job {
    sources: Vec<Operand>,
    target: Operand,
    joins: bool,
    shows_names: bool,
}

impl Shell<'_, '_> {
    pub(super) fn copy(&mut self, tail: &[u8]) -> Outcome {
        let groups = operands(&tail.to_ascii_uppercase());
        let (sources, mut target) = match &groups[..] {
            [sources] => {
                let is_text = sources.last().and_then(|source| source.is_text);
                let path = Vec::new();
                (sources, Operand { path, is_text })
            }
            [sources, target] if target.len() == 1 => (sources, target[0].clone()),
            _ => return Err(PARAMETER_COUNT.into()),
        };
        target.path = self.pattern(&target.path)?;
        let mut count = 0;
        let outcome = self.jobs(sources, &target).and_then(|jobs| {
            for job in jobs {
                count += usize::from(self.carry_out(&job)?);
            }
            Ok(())
        });
        self.report(outcome)?;
        self.say(format!("{count:9} File(s) copied"))
    }

    /// The files that a source stands for. A device stands for itself.
    fn expand(&mut self, source: &Operand) -> Outcome<Vec<Operand>> {
        if source.path.is_empty() {
            return Ok(Vec::new());
        }
        let pattern = self.pattern(&source.path)?;
        let operand = |path| Operand { path, ..*source };
        if names::is_device(&pattern) {
            return Ok(vec![operand(pattern)]);
        }
        let path = |file: Entry| [names::split(&pattern).0, &file.name].concat();
        let files = self.files(&pattern)?;
        Ok(files.into_iter().map(path).map(operand).collect())
    }

    fn jobs(&mut self, sources: &[Operand], target: &Operand) -> Outcome<Vec<Job>> {
        let first = self.pattern(&sources[0].path)?;
        let (folder, name) = names::split(&target.path);
        let is_list = sources.len() > 1;
        let job = |sources: Vec<Operand>, joins| Job {
            target: Operand {
                path: [folder, &names::fill(name, names::split(&sources[0].path).1)].concat(),
                ..*target
            },
            sources,
            joins,
            shows_names: is_list || names::is_wild(&first),
        };
        let mut jobs = Vec::new();
        if names::is_wild(&first) && names::is_wild(name) {
            for leader in self.expand(&sources[0])? {
                let mut parts = vec![leader.clone()];
                for source in sources[1..].iter().filter(|next| !next.path.is_empty()) {
                    let (folder, name) = names::split(&source.path);
                    let path = [folder, &names::fill(name, names::split(&leader.path).1)].concat();
                    parts.extend(self.expand(&Operand { path, ..*source })?);
                }
                jobs.push(job(parts, is_list));
            }
        } else {
            let mut parts = Vec::new();
            for source in sources {
                parts.extend(self.expand(source)?);
            }
            if !parts.is_empty() {
                jobs.push(job(parts, is_list || names::is_wild(&first)));
            }
        }
        if jobs.is_empty() {
            let (folder, name) = names::split(&first);
            let message = [folder, &names::fill(name, b"*.*"), b" File not found"];
            return Err(Failure::Message(message.concat()));
        }
        Ok(jobs)
    }

    /// Gives whether a file was written. All is read first, so no source is lost by being the target.
    fn carry_out(&mut self, job: &Job) -> Outcome<bool> {
        let to_device = names::is_device(&job.target.path);
        let mut stamp = None;
        let mut data = Vec::new();
        let mut is_from_device = false;
        for source in &job.sources {
            if job.shows_names {
                self.say(&source.path)?;
            }
            is_from_device = names::is_device(&source.path);
            if is_from_device && source.is_text == Some(false) {
                return Err("Cannot do binary reads from a device".into());
            }
            if !job.joins && !to_device && self.is_same_file(&source.path, &job.target.path)? {
                return Err("File cannot be copied onto itself".into());
            }
            let mut contents = self.read_file(&source.path)?;
            let is_text = source.is_text.unwrap_or(job.joins || to_device);
            if is_text || is_from_device {
                contents.truncate(split_where(&contents, |byte| byte == CTRL_Z).0.len());
            }
            if data.len() + contents.len() > LARGEST_FILE {
                return Err(DISK_FULL.into());
            }
            data.extend(contents);
            if !job.joins && !is_from_device {
                stamp = self.files(&source.path)?.first().map(|file| file.stamp);
            }
        }
        if is_from_device && data.is_empty() {
            return Ok(false);
        }
        if job.target.is_text.unwrap_or(job.joins) && !to_device {
            data.push(CTRL_Z);
        }
        self.write_file(&job.target.path, &data, stamp)?;
        Ok(true)
    }
}
