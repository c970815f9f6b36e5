//! The serial port and the modem, with peers on the loopback interface.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::{Child, ChildStderr, Stdio};
use std::thread::{self, JoinHandle};

use crate::support::{Desk, Printed, guest};

/// Sends back every byte, plus one, until it has had Ctrl-Z.
const ECHO: &str = "10 OPEN \"COM1:4800,N,8\" AS 1
    20 A=ASC(INPUT$(1,1)):PRINT#1,CHR$((A+1) MOD 256);:IF A<>26 THEN 20";

fn pattern(mix: fn(u8, u8) -> u8) -> Vec<u8> {
    let byte = |[low, high]: [u8; 2]| mix(low, high);
    (0..=u16::MAX).map(u16::to_le_bytes).map(byte).collect()
}

/// Every byte, with Ctrl-Z last, and what [`ECHO`] makes of them.
fn all_bytes() -> (Vec<u8>, Vec<u8>) {
    let from = |first: u8| (0..=255).map(|index| first.wrapping_add(index)).collect();
    (from(27), from(28))
}

/// Sends all of `bytes` at once, and takes all that comes until the other side closes.
fn converse(mut stream: TcpStream, bytes: &[u8]) -> Vec<u8> {
    stream.write_all(bytes).unwrap();
    let mut received = Vec::new();
    stream.read_to_end(&mut received).unwrap();
    received
}

/// The endpoint of a server that takes one connection.
fn serve<T: Send + 'static>(
    work: impl FnOnce(TcpStream) -> T + Send + 'static,
) -> (String, JoinHandle<T>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let endpoint = format!("connect:{}", listener.local_addr().unwrap());
    (
        endpoint,
        thread::spawn(move || work(listener.accept().unwrap().0)),
    )
}

/// A run that has said where it can be reached.
struct Announced {
    child: Child,
    stderr: BufReader<ChildStderr>,
    place: String,
}

impl Announced {
    fn start(desk: &Desk, arguments: &[&str]) -> Announced {
        let mut command =
            desk.command(&[&["run", "--headless", "--debug-port"], arguments].concat());
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut stderr, mut line) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        stderr.read_line(&mut line).unwrap();
        let place = line.split_whitespace().last().unwrap().to_owned();
        Announced {
            child,
            stderr,
            place,
        }
    }

    fn connect(&self) -> TcpStream {
        assert!(self.place.starts_with("127.0.0.1:"), "{}", self.place);
        TcpStream::connect(&self.place).unwrap()
    }

    /// Standard output and the rest of standard error, after a success.
    fn finish(self) -> (String, String) {
        let output = self.child.wait_with_output().unwrap();
        let stderr = std::io::read_to_string(self.stderr).unwrap();
        assert!(output.status.success(), "{stderr}");
        (String::from_utf8_lossy(&output.stdout).into(), stderr)
    }
}

#[test]
fn a_guest_exchanges_64k_each_way_at_its_baud_rate() {
    let (endpoint, peer) = serve(|stream| converse(stream, &pattern(|a, b| a ^ b)));
    let arguments = ["--serial", &endpoint, "--seconds", "200", "--json"];
    let run = Desk::new().run_guest("exchange", &arguments).success();
    let report: serde_json::Value = serde_json::from_str(&run.stdout_text()).unwrap();
    assert_eq!(report["debug_output"], "ok\n");
    assert!(peer.join().unwrap() == pattern(u8::wrapping_add));
    // Ten bits of 16 x 23 clocks at 1.7898 MHz, after a start-up of under a second.
    let start_up = report["seconds"].as_f64().unwrap() - 65536.0 * 3680.0 / 1_789_772.5;
    assert!(start_up > 0.0 && start_up < 5.0, "{start_up}");
}

#[test]
fn a_listener_waits_for_a_client_that_answers_each_byte_and_then_half_closes() {
    let desk = Desk::new();
    desk.write("echo.bas", ECHO);
    let run = Announced::start(&desk, &["echo.bas", "--serial", "listen:0"]);
    // Unpaced, the run would have reached its limit by now.
    thread::sleep(std::time::Duration::from_millis(700));
    let mut stream = run.connect();
    let mut byte = [27];
    for expected in 28..=255 {
        stream.write_all(&byte).unwrap();
        stream.read_exact(&mut byte).unwrap();
        assert_eq!(byte, [expected]);
    }
    stream.write_all(&[26]).unwrap();
    stream.shutdown(Shutdown::Write).unwrap();
    assert_eq!(converse(stream, &[]), [27]);
    assert_eq!(run.finish().1, "");
}

#[test]
fn standard_streams_carry_every_byte_and_nothing_else() {
    let (desk, (input, output)) = (Desk::new(), all_bytes());
    desk.write("echo.bas", format!("5 PRINT \"ready\"\n{ECHO}"));
    let command = desk.command(&["run", "echo.bas", "--serial", "stdio"]);
    let run = assert_cmd::Command::from_std(command)
        .write_stdin(input)
        .assert();
    run.success().stdout(output).stderr("ready\n");
}

#[cfg(unix)]
#[test]
fn a_pseudo_terminal_carries_every_byte() {
    let (desk, (input, expected)) = (Desk::new(), all_bytes());
    desk.write("echo.bas", ECHO);
    let run = Announced::start(&desk, &["echo.bas", "--serial", "pty"]);
    let options = std::fs::File::options().read(true).write(true).clone();
    let (mut device, mut output) = (options.open(&run.place).unwrap(), [0; 256]);
    device.write_all(&input).unwrap();
    device.read_exact(&mut output).unwrap();
    assert_eq!(output[..], expected);
    assert_eq!(run.finish().1, "");
}

#[test]
fn a_peer_that_closes_or_never_comes_ends_nothing() {
    let desk = Desk::new();
    let (endpoint, _) = serve(drop);
    let run = desk.run_guest("exchange", &["--serial", &endpoint, "--seconds", "20"]);
    run.success().stderr_has(&["nobody took the last"]);
    desk.write("x.bas", "10 OPEN \"COM1:\" AS 1:PRINT#1,\"hello\"");
    let (_, stderr) = Announced::start(&desk, &["x.bas", "--serial", "listen:0"]).finish();
    assert!(stderr.contains("nobody took the last 6 "), "{stderr}");
}

#[test]
fn a_dialled_call_reaches_its_endpoint_and_an_unmapped_one_nothing() {
    let (endpoint, peer) = serve(|stream| converse(stream, b"Welcome\r\n"));
    let desk = Desk::new();
    let steps = [
        ["--dial", &format!("(555) 1234={endpoint}")],
        ["--dial", "555=file:other.txt"],
        ["--type", r"\x0ED 555-12345\n"],
        ["--wait", "NO ANSWER"],
        ["--type", r"lost\x0ED 555-1234\n"],
        ["--wait", "Welcome"],
        ["--type", r"hello\x0E\x0E\x0EH,Q\nlost"],
        ["--wait", "H0"],
        ["--sleep", "1"],
    ];
    let run = desk.run_guest("terminal", steps.as_flattened()).success();
    assert_eq!(
        run.stdout_text().replace('.', "").replace("\r\n", "|"),
        "55512345|RING|RING|RINGNO ANSWER|OK|5551234|RINGCONNECTED OK|Welcome|H0 S0 L T0|OK|"
    );
    assert_eq!(peer.join().unwrap(), b"hello\x0E");
    assert_eq!(desk.read("other.txt"), b"");
}

#[test]
fn the_modem_answers_a_caller() {
    let desk = Desk::new();
    let arguments = [
        ["--answer", "listen:0"],
        ["--type", r"\x0EC 1\n"],
        ["--wait", "Anyone?"],
        ["--type", "Yes"],
        ["--sleep", "0.2"],
    ];
    let media = guest("terminal.jrc");
    let run = Announced::start(&desk, &[&[&*media], arguments.as_flattened()].concat());
    assert_eq!(converse(run.connect(), b"Anyone?"), b"Yes");
    assert!(run.finish().0.ends_with("CONNECTED\r\nAnyone?"));
}

#[test]
fn flags_that_cannot_work_are_refused() {
    let desk = Desk::new();
    desk.write("x.bas", "10 END");
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let listen = format!("--serial listen:{}", taken.local_addr().unwrap());
    for (flags, message) in [
        ("--serial com1", "expected file:PATH"),
        ("--serial listen:65536", "0 to 65535"),
        ("--serial connect:23", "a host and a port"),
        (&listen, "cannot listen there"),
        ("--serial stdio --json", "stdio and --json"),
        ("--serial stdio --transcript -", "--transcript -"),
        ("--serial stdio --dial 1=stdio", "a second stdio"),
        ("--serial file:x.bas", "also an input"),
        ("--printer ./x.bas", "also an input"),
        ("--printer a --dial 1=file:a", "two outputs"),
        ("--dial CALL-ME=pty", "the keys 0-9"),
        ("--dial 1-2=pty --dial 12=pty", "12 twice"),
        ("--answer pty", "expected listen:PORT"),
    ] {
        let arguments = Vec::from_iter(flags.split(' ').chain(["x.bas"]));
        desk.run(&arguments).code(2).stderr_has(&[message]);
    }
    assert_eq!(desk.read("x.bas"), b"10 END");
}
