//! Sweeps of how numbers are read and written: each count of digits in each position, and addresses
//! that end too early or too late.

use urlproof_engines::Setter::{Host, Hostname, Pathname, Port};

use super::ordinary::URL;
use super::sweep::{Sweep, sequences, set, words};

/// `parts` with `part` in place of the one at `index`.
fn with_part(parts: &str, separator: &str, index: usize, part: &str) -> String {
    let mut parts: Vec<_> = parts.split(separator).collect();
    parts[index] = part;
    parts.join(separator)
}

/// Each start and each end of `address`, and it with one code point less or one of `extras` more.
fn damaged(address: &str, extras: &[&str]) -> Vec<String> {
    let mut all = Vec::new();
    for place in 0..=address.len() {
        let (before, after) = address.split_at(place);
        all.extend([before, after].map(String::from));
        all.push([before, after.get(1..).unwrap_or_default()].concat());
        all.extend(extras.iter().map(|extra| [before, extra, after].concat()));
    }
    all
}

pub(super) fn ipv4(sweep: &mut Sweep) {
    // Each byte in each position. An address in its final form may be copied and never written.
    for first in 0..=u8::MAX {
        let [a, b, c, d] = [0, 67, 134, 201].map(|step| first.wrapping_add(step));
        sweep.add(format!("http://{:#x}/", u32::from_be_bytes([a, b, c, d])));
        sweep.add(format!("http://{a}.{b}.{c}.{d}/"));
    }
    // Every arrangement of the counts of digits, with the least and the greatest number of each.
    for address in sequences(&["0.", "10.", "100."], 4..=4) {
        sweep.add(format!("http://{address}/"));
    }
    for address in sequences(&[".9", ".99", ".255"], 4..=4) {
        sweep.add_with_can_parse(format!("https://{}", &address[1..]));
    }
    let parts = "0 9 10 99 100 199 200 249 250 255 256 259 260 300 999 1000 00 01 08 010 099 0377 \
        0400 0xff 0x100 a 1a 25a";
    for part in words(parts).chain([""]) {
        for index in 0..4 {
            sweep.add_with_can_parse(format!("http://{}", with_part("1.2.3.4", ".", index, part)));
            let address = with_part("192.168.100.200", ".", index, part);
            sweep.add_with_can_parse(format!("https://{address}/docs"));
        }
    }
    for address in ["1.2.3.4", "192.168.100.200"] {
        for host in damaged(address, &[".", "1", "-", "a", "x"]) {
            sweep.add_with_can_parse(format!("http://{host}/"));
        }
        for end in words(". .. .5 .5. .a :80 :8080 .:8080 ?q #top \\ @a") {
            sweep.add_with_can_parse(format!("http://{address}{end}"));
            sweep.add(set(URL, Host, format!("{address}{end}")));
        }
    }
    // The last part fills the rest of the address, with any count of digits in any base.
    for start in ["", "1.", "1.2."] {
        for digits in 1..=12 {
            for (prefix, greatest) in [("", "9"), ("0", "7"), ("0x", "f")] {
                let least = format!("1{}", "0".repeat(digits - 1));
                for number in [least, greatest.repeat(digits)] {
                    sweep.add(format!("http://{start}{prefix}{number}/"));
                }
            }
        }
    }
    // A check for overflow that looks at all but the last digit errs just around these.
    let limit = 1u64 << 32;
    for number in (limit - 17..limit + 17).chain([limit * 2 + 1, limit * 10, limit * 16 + 1]) {
        sweep.add_with_can_parse(format!("http://{number}/"));
    }
    sweep.fill("http://0x{}.0X1/", words("01 23 45 67 89 ab cd ef AB CD EF"));
}

pub(super) fn ipv6(sweep: &mut Sweep) {
    const SHORT: &str = "1:2:3:4:5:6:7:8";
    const LONG: &str = "2001:db80:85a3:1234:5678:9abc:def0:ffff";
    for index in 0..8 {
        for piece in words("0 9 a f 10 ff 100 fff 1000 ffff 0001 00ff 0fff 0000 ABCD") {
            for others in [SHORT, LONG, "0:0:0:0:0:0:0:0"] {
                sweep.add(format!("http://[{}]/", with_part(others, ":", index, piece)));
            }
        }
        for piece in ["", "g", "10000", "00001", "1.2.3.4"] {
            sweep.add_with_can_parse(format!("http://[{}]/", with_part(SHORT, ":", index, piece)));
        }
    }
    for digit in "0123456789abcdefABCDEF".chars() {
        sweep.add(format!("https://[{digit}:1{digit}:{digit}1:1{digit}1:{digit}11:111{digit}:1{digit}11:{digit}111]"));
    }
    // `::` in each place and for each count of pieces, alone and beside a run that competes with it.
    for start in 0..8 {
        for end in start + 1..=8 {
            for others in [LONG, "0:0:3:0:0:0:7:0", "1:0:0:4:5:0:0:8"] {
                let pieces: Vec<_> = others.split(':').collect();
                sweep.add(format!(
                    "https://[{}::{}]:8443/",
                    pieces[..start].join(":"),
                    pieces[end..].join(":")
                ));
            }
        }
    }
    for address in [SHORT, "2001:db8::8a2e:370", "::ffff:192.168.10.1", "1:2:3:4:5:6:7.8.9.0"] {
        for address in damaged(address, &[":", "."]) {
            sweep.add(format!("http://[{address}]/"));
        }
        for address in damaged(address, &[]) {
            sweep.add_can_parse(format!("http://[{address}]/"));
        }
    }
    // The longest spellings that there are, and a little more.
    for address in [LONG, "0000:0000:0000:0000:0000:ffff:192.168.100.200"] {
        for end in ["", "0", ":", "::", ":1", ".", ".1"] {
            sweep.add_with_can_parse(format!("http://[{address}{end}]/"));
            sweep.add(set(URL, Hostname, format!("[{address}{end}]")));
        }
    }
    for index in 0..4 {
        for part in words("0 9 10 99 100 199 200 249 250 255 256 300 999 00 09 0255 2550 a") {
            let address = with_part("192.168.100.200", ".", index, part);
            sweep.add(format!("http://[1:2:3:4:5:6:{address}]/"));
        }
    }
    for end in ["", ":", ":80", ":81", "?q", "#top", "\\", "]", ".", "@a", " "] {
        sweep.add_with_can_parse(format!("http://[2001:db8::1]{end}"));
        sweep.add(set(URL, Host, format!("[2001:db8::1]{end}")));
    }
}

pub(super) fn ports(sweep: &mut Sweep) {
    let ports = "0 1 8 9 10 21 44 79 80 81 99 100 442 443 444 800 999 1000 4430 8080 9999 10000 \
        12345 59999 60000 64999 65499 65529 65530 65535 65536 65540 65600 65979 66000 70000 99999 \
        100000 655350 00 01 080 0443 00080 000443 065535 065536 4294967739";
    for port in words(ports).chain([""]) {
        for template in words("http://example.com:{} https://example.com:{}/docs?q#top") {
            sweep.add_with_can_parse(template.replace("{}", port));
        }
        sweep.add(format!("http://example.com:{port}?q"));
        sweep.add(format!("wss://user@example.com:{port}#top"));
        sweep.add_can_parse(format!("ssh://example.com:{port}"));
        sweep.add(set("https://example.com:8443/docs?q#top", Port, port));
        sweep.add(set(URL, Host, format!("example.org:{port}")));
        // An op after it shows a length that was worked out wrongly from the number.
        sweep.add(set(format!("ssh://example.com:{port}?q"), Pathname, "a").with_op(Hostname, "b"));
    }
}
