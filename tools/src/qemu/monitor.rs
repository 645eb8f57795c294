//! QEMU's control protocol, QMP: stopping the machine and photographing its screen.

use serde_json::{Value, json};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::os::fd::RawFd;
use std::os::unix::net::UnixStream;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(30);

pub struct Monitor {
    socket: BufReader<UnixStream>,
    is_greeted: bool,
}

impl Monitor {
    pub fn new(socket: UnixStream) -> Self {
        Self { socket: BufReader::new(socket), is_greeted: false }
    }

    fn execute(&mut self, command: &str, arguments: Value) -> io::Result<()> {
        if !std::mem::replace(&mut self.is_greeted, true) {
            self.socket.get_ref().set_read_timeout(Some(PATIENCE))?;
            self.execute("qmp_capabilities", json!({}))?;
        }
        let request = json!({ "execute": command, "arguments": arguments }).to_string() + "\n";
        self.socket.get_ref().write_all(request.as_bytes())?;
        // The greeting and any events come before the answer.
        for line in (&mut self.socket).lines() {
            let line = line?;
            let message: Value = serde_json::from_str(&line)?;
            if message.get("error").is_some() {
                return Err(io::Error::other(line));
            } else if message.get("return").is_some() {
                return Ok(());
            }
        }
        Err(io::Error::other("QEMU has ended"))
    }

    pub fn stop(&mut self) -> io::Result<()> {
        self.execute("stop", json!({}))
    }

    /// Writes the screen as PNG, by way of a file that QEMU has open as `theirs`.
    pub fn photograph(&mut self, (file, theirs): &mut (File, RawFd), to: File) -> io::Result<()> {
        self.execute("screendump", json!({ "filename": format!("/dev/fd/{theirs}") }))?;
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
