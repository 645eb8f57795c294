//! The host's end of the link: the kernel's messages go to the standard streams, and standard
//! input goes to the kernel when it asks.

use super::supervisor::Event;
use super::terminal;
use crate::failure::WithStatus;
use hostlink::{Header, INPUT_CHUNK, Message, input_header};
use os::{Socket, Stream};
use std::fs::File;
use std::io::{self, BufReader, IsTerminal, Read};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use zerocopy::TryFromBytes;

pub struct Link {
    pub socket: Socket,
    /// Where the trace goes, if not to standard error.
    pub trace: Option<File>,
    pub is_session: bool,
    pub events: Sender<Event>,
}

fn send_input(socket: &Socket, chunk: &[u8]) -> io::Result<()> {
    socket.send(&[&input_header(chunk), chunk].concat())
}

impl Link {
    /// Serves the link in the background. The last event from it says how it ended.
    pub fn start(self) -> io::Result<()> {
        let (wanted, requests) = mpsc::channel();
        let (socket, is_session, events) =
            (self.socket.try_clone()?, self.is_session, self.events.clone());
        thread::spawn(move || {
            if let Err(error) = feed(&socket, &requests, is_session) {
                let _ = events.send(Event::StreamFailed("standard input", error));
            }
        });
        thread::spawn(move || self.events.send(self.serve(&wanted)));
        Ok(())
    }

    fn serve(&self, wanted: &Sender<()>) -> Event {
        let mut messages = BufReader::with_capacity(1 << 16, &self.socket);
        let mut bytes = Vec::new();
        while let Some(message) = receive(&mut messages, &mut bytes) {
            let (name, stream) = match (message, &self.trace) {
                (Message::Output, _) => ("standard output", Stream::Output),
                (Message::Trace, Some(file)) => ("the trace", Stream::File(file)),
                (Message::Error | Message::Trace, _) => ("standard error", Stream::Error),
                (Message::Echo, _) => {
                    // The terminal may be open for reading only.
                    let _ = Stream::Input.write_all(&bytes);
                    continue;
                }
                (Message::WantInput, _) => {
                    let _ = wanted.send(());
                    continue;
                }
                (Message::Loaded, _) => {
                    let _ = self.events.send(Event::Loaded(String::from_utf8_lossy(&bytes).into()));
                    continue;
                }
                (Message::Started, _) => {
                    let _ = self.events.send(Event::Started);
                    continue;
                }
                (Message::Ready, _) => continue,
                (Message::End, _) => return ending(&bytes),
            };
            if let Err(error) = stream.write_all(&bytes) {
                return Event::StreamFailed(name, error);
            }
        }
        Event::Disconnected
    }
}

pub fn receive(messages: &mut impl Read, bytes: &mut Vec<u8>) -> Option<Message> {
    let mut header = [0; size_of::<Header>()];
    messages.read_exact(&mut header).ok()?;
    let header = Header::try_read_from_bytes(&header).ok()?;
    bytes.clear();
    messages.take(header.length.get().into()).read_to_end(bytes).ok()?;
    Some(header.message)
}

fn ending(bytes: &[u8]) -> Event {
    match *bytes {
        [] => Event::Disconnected,
        [status] => Event::Ended(Ok(status)),
        [status, ref message @ ..] => {
            let message = String::from_utf8_lossy(message).into();
            Event::Ended(Err(WithStatus { status, message }.into()))
        }
    }
}

/// Answers each request with one chunk of standard input.
fn feed(socket: &Socket, requests: &Receiver<()>, is_session: bool) -> io::Result<()> {
    let is_typed = io::stdin().is_terminal() && !is_session;
    let mut buffer = vec![0; if is_typed { INPUT_CHUNK / 2 } else { INPUT_CHUNK }];
    for () in requests {
        terminal::take(is_session);
        let count = Stream::Input.read(&mut buffer)?;
        let chunk = &buffer[..count];
        let typed = is_typed.then(|| terminal::with_dos_end_of_file(chunk));
        // If QEMU has gone, the other direction reports it.
        let _ = send_input(socket, typed.as_deref().unwrap_or(chunk));
    }
    Ok(())
}
