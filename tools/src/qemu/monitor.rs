//! QEMU's control protocol, QMP: stopping the machine, saving it, and photographing its screen.

use os::{Handed, Socket};
use serde_json::{Value, json};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(30);

pub struct Monitor {
    socket: BufReader<Socket>,
    is_greeted: bool,
}

impl Monitor {
    pub fn new(socket: Socket) -> Self {
        Self { socket: BufReader::new(socket), is_greeted: false }
    }

    fn execute(&mut self, command: &str, arguments: Value) -> io::Result<Value> {
        self.execute_with(command, arguments, None)
    }

    fn execute_with(
        &mut self,
        command: &str,
        arguments: Value,
        file: Option<Handed>,
    ) -> io::Result<Value> {
        if !std::mem::replace(&mut self.is_greeted, true) {
            self.socket.get_ref().set_patience(PATIENCE)?;
            self.execute("qmp_capabilities", json!({}))?;
        }
        let request = json!({ "execute": command, "arguments": arguments }).to_string() + "\n";
        match file {
            Some(file) => self.socket.get_ref().hand_over(request.as_bytes(), file)?,
            None => self.socket.get_ref().send(request.as_bytes())?,
        }
        // The greeting and any events come before the answer.
        for line in (&mut self.socket).lines() {
            let line = line?;
            let message: Value = serde_json::from_str(&line)?;
            if message.get("error").is_some() {
                return Err(io::Error::other(line));
            } else if let Some(answer) = message.get("return") {
                return Ok(answer.clone());
            }
        }
        Err(io::Error::other("QEMU has ended"))
    }

    pub fn stop(&mut self) -> io::Result<()> {
        self.execute("stop", json!({})).map(drop)
    }

    /// The running machine as a migration stream. A stopped one would stay so when it is restored.
    pub fn save(&mut self) -> io::Result<Vec<u8>> {
        let (mut ours, theirs) = Socket::pair()?;
        ours.set_patience(PATIENCE)?;
        self.execute_with("getfd", json!({ "fdname": "saved" }), Some(theirs))?;
        self.execute("migrate", json!({ "uri": "fd:saved" }))?;
        let mut stream = Vec::new();
        ours.read_to_end(&mut stream)?;
        let is_whole = self.execute("query-migrate", json!({}))?["status"] == "completed";
        is_whole.then_some(stream).ok_or_else(|| io::Error::other("QEMU has not saved the machine"))
    }

    /// Writes the screen as PNG, by way of a file that QEMU can open as `theirs`.
    pub fn photograph(&mut self, (file, theirs): &mut (File, String), to: File) -> io::Result<()> {
        self.execute("screendump", json!({ "filename": theirs }))?;
        let mut ppm = Vec::new();
        file.rewind()?;
        file.read_to_end(&mut ppm)?;
        let (width, height, pixels) =
            parse_ppm(&ppm).ok_or_else(|| io::Error::other("QEMU gave no picture"))?;
        let mut encoder = png::Encoder::new(to, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels)?;
        Ok(writer.finish()?)
    }
}

/// `P6`, the width, the height and the brightest value, each with one separator; then the pixels.
fn parse_ppm(ppm: &[u8]) -> Option<(u32, u32, &[u8])> {
    let mut fields = ppm.strip_prefix(b"P6\n")?.splitn(4, u8::is_ascii_whitespace);
    let mut number = || str::from_utf8(fields.next()?).ok()?.parse().ok();
    let (width, height, _brightest) = (number()?, number()?, number()?);
    Some((width, height, fields.next()?))
}
