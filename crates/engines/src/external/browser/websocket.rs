//! The little of RFC 6455 that the page needs: the handshake's key, and whole messages.

use std::io::{self, Read, Write};

use base64::Engine;

const FINAL: u8 = 0x80;
const MASKED: u8 = 0x80;
const TEXT: u8 = 0x1;
const CLOSE: u8 = 0x8;

pub(super) fn accept(mut stream: impl Write, key: &str) -> io::Result<()> {
    let digest =
        sha1_smol::Sha1::from(format!("{key}258EAFA5-E914-47DA-95CA-C5AB0DC85B11")).digest();
    let proof = base64::engine::general_purpose::STANDARD.encode(digest.bytes());
    let head = format!(
        "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\
         Sec-WebSocket-Accept: {proof}\r\n\r\n"
    );
    stream.write_all(head.as_bytes())
}

pub(super) fn write_text(mut stream: impl Write, text: &str) -> io::Result<()> {
    let mut frame = vec![FINAL | TEXT];
    match text.len() {
        length @ ..126 => frame.push(length as u8),
        length @ ..0x10000 => frame.extend([126].into_iter().chain((length as u16).to_be_bytes())),
        length => frame.extend([127].into_iter().chain((length as u64).to_be_bytes())),
    }
    frame.extend(text.as_bytes());
    stream.write_all(&frame)
}

pub(super) fn write_close(mut stream: impl Write) -> io::Result<()> {
    stream.write_all(&[FINAL | CLOSE, 0])
}

/// The next message. The end of the connection is an error, and so is a message over `limit()`,
/// which is asked once there is something to hold to it.
pub(super) fn read_message(
    reader: &mut impl Read,
    limit: impl Fn() -> usize,
) -> io::Result<Vec<u8>> {
    let mut message = Vec::new();
    loop {
        let [first, second] = read_array(reader)?;
        let length = match second & !MASKED {
            126 => u16::from_be_bytes(read_array(reader)?).into(),
            127 => u64::from_be_bytes(read_array(reader)?),
            length => length.into(),
        };
        let (opcode, start) = (first & 0xF, message.len());
        if opcode == CLOSE || second & MASKED == 0 || length > limit().saturating_sub(start) as u64
        {
            return Err(io::ErrorKind::ConnectionAborted.into());
        }
        let mask: [u8; 4] = read_array(reader)?;
        message.resize(start + length as usize, 0);
        reader.read_exact(&mut message[start..])?;
        let (words, rest) = message[start..].as_chunks_mut();
        for word in words {
            *word = (u32::from_ne_bytes(*word) ^ u32::from_ne_bytes(mask)).to_ne_bytes();
        }
        rest.iter_mut().zip(mask).for_each(|(byte, mask)| *byte ^= mask);
        if opcode > CLOSE {
            // A ping or pong, which no browser sends unless it is set up to.
            message.truncate(start);
        } else if first & FINAL != 0 {
            return Ok(message);
        }
    }
}

fn read_array<const N: usize>(reader: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    reader.read_exact(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_handshake_gives_the_rfcs_example() {
        let mut head = Vec::new();
        accept(&mut head, "dGhlIHNhbXBsZSBub25jZQ==").unwrap();
        assert!(head.ends_with(b": s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n\r\n"));
    }

    #[test]
    fn a_message_is_put_together_from_its_frames_within_the_limit() {
        let hello = b"\x01\x85\x37\xfa\x21\x3d\x7f\x9f\x4d\x51\x58";
        let (pong, last) = (b"\x8a\x81\0\0\0\0p", b"\x80\xfe\0\x01\0\0\0\0!");
        let frames = [&hello[..], pong, last].concat();
        assert_eq!(read_message(&mut &frames[..], || 6).unwrap(), b"Hello!");
        assert!(read_message(&mut &frames[..], || 5).is_err());
        assert!(read_message(&mut &hello[..], || 6).is_err());
    }

    #[test]
    fn a_length_takes_its_shortest_form() {
        let head = |length| {
            let mut frame = Vec::new();
            write_text(&mut frame, &"a".repeat(length)).unwrap();
            frame[1..frame.len() - length].to_vec()
        };
        assert_eq!([125, 126, 0xFFFF].map(head), [&[125][..], &[126, 0, 126], &[126, 255, 255]]);
        assert_eq!(head(0x10000), [127, 0, 0, 0, 0, 0, 1, 0, 0]);
    }
}
