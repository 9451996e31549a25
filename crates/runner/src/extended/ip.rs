//! Sweeps of IPv4 and IPv6 addresses.

use urlproof_engines::Setter::{Host, Hostname};

use super::code_points::Density::{Bounds, Each};
use super::sweep::{Sweep, set};

pub(super) fn ipv4(sweep: &mut Sweep) {
    // In the last part, a wrong digit makes a domain of the host. In another, it is a failure.
    sweep.place(Each, "as a decimal digit of the last part", "http://1.2.3.1{}/");
    sweep.place(Each, "as an octal digit of the last part", "http://1.2.3.01{}/");
    sweep.place(Each, "as a hexadecimal digit of the last part", "http://1.2.3.0x1{}/");
    sweep.place(Bounds, "as a decimal digit of the first part", "http://1{}.2.3/");
    sweep.place(Bounds, "as an octal digit of the first part", "http://01{}.2.3/");
    sweep.place(Bounds, "as a hexadecimal digit of the first part", "http://0X{}1.2.3/");
    sweep.place(Bounds, "as the last label of a domain", "http://a.{}/");
    sweep.place(Bounds, "after a last label that is no octal number", "http://a.08{}/");
    for prefix in ["0x", "0X", "0w", "0y", "0W", "0Y", "0o", "0b", "00x", "1x", "x", "0x0x", "0x-"]
    {
        sweep.add(format!("http://{prefix}/"));
        sweep.add(format!("http://{prefix}11/"));
        sweep.add(format!("http://{prefix}.1/"));
    }

    // The largest number that each part of each length of address can be, and the next.
    for length in 1..=4 {
        for index in 0..length {
            let limit = if index == length - 1 { 1u64 << (8 * (5 - length)) } else { 256 };
            for number in [0, limit - 1, limit] {
                for part in [format!("{number}"), format!("0{number:o}"), format!("0x{number:x}")] {
                    let mut parts = ["1", "2", "3", "4"][..length].to_vec();
                    parts[index] = &part;
                    sweep.add(format!("http://{}/", parts.join(".")));
                }
            }
        }
    }
    // An integer type would wrap these around to 1.
    for number in [8, 16, 32, 36, 53, 64, 72].map(|bits| (1u128 << bits) + 1) {
        for part in [format!("{number}"), format!("0{number:o}"), format!("0x{number:X}")] {
            sweep.add(format!("http://{part}/"));
            sweep.add(format!("http://{part}.1/"));
        }
    }
    let zeros = "0".repeat(30);
    let forms =
        ["1", "1.2", "1.2.3", "1.2.3.4", "1.2.3.4.5", "1.2.3.4.0", "0x", "09", "a.1", "1.a"];
    for form in forms.into_iter().chain([&*format!("{zeros}7"), &format!("0x{zeros}f")]) {
        for host in [format!("{form}."), format!("{form}.."), format!(".{form}")] {
            sweep.add(format!("http://{host}/"));
        }
        sweep.add(format!("file://{form}/"));
        sweep.add(set("http://h/", Host, format!("{form}:8")));
    }
}

pub(super) fn ipv6(sweep: &mut Sweep) {
    sweep.place(Each, "as the first digit of a piece", "http://[{}::]/");
    sweep.place(Each, "as the last digit of a piece", "http://[::123{}]/");
    sweep.place(Bounds, "after four digits of a piece", "http://[::1234{}5]/");
    sweep.place(Each, "as the first digit of an embedded number", "http://[::1.2.3.{}]/");
    sweep.place(Each, "as a later digit of an embedded number", "http://[::1.2.3.1{}]/");
    sweep.place(Bounds, "as the first embedded number", "http://[::{}.2.3.4]/");
    sweep.place(Bounds, "between embedded numbers", "http://[::1.2{}3.4]/");
    sweep.place(Bounds, "after the closing bracket", "http://[::1]{}8/");
    sweep.place(Bounds, "in the address of a new host", set("a://h/", Host, "[1::{}]:8"));

    // Every choice of pieces that are zero, since the serializer must find the first longest run.
    for zeros in 0..=u8::MAX {
        let piece = |index: u8| if zeros >> index & 1 == 1 { 0 } else { index + 1 }.to_string();
        sweep.add(format!("http://[{}]/", Vec::from_iter((0..8).map(piece)).join(":")));
    }
    // Every number of pieces around `::` or without it, up to one too many.
    let pieces = |first: usize, count: usize| -> Vec<String> {
        (first..first + count).map(|number| format!("{number:x}")).collect()
    };
    for (tail, room) in [(None, 8), (Some("1.2.3.4".to_owned()), 6)] {
        for count in 0..=room + 1 {
            let all = [pieces(1, count), Vec::from_iter(tail.clone())].concat();
            sweep.add(format!("http://[{}]/", all.join(":")));
            for before in (0..=count).filter(|_| count <= room) {
                let (before, after) = all.split_at(before);
                sweep.add(format!("http://[{}::{}]/", before.join(":"), after.join(":")));
            }
        }
    }
    for index in 0..4 {
        for number in
            ["", "0", "00", "01", "10", "100", "255", "256", "260", "1000", "65537", "0x1"]
        {
            let mut numbers = ["1", "2", "3", "4"];
            numbers[index] = number;
            sweep.add(format!("http://[::{}]/", numbers.join(".")));
        }
    }
    let addresses = "::0 ::0000 ::00000 ::00001 ::00f0 ::FFFF ::10000 : ::: :1 1: :1:: ::1: 1:::2 \
        1::2::3 ::1:: :1:2:3:4:5:6:7 :1:2:3:4:5:6:7:8 1:2:3:4:5:6:7: 1:2:3:4:5:6:7:8: ::1.2 ::1.2.3 \
        ::1.2.3.4. ::1.2.3.4.5 ::1.2.3.4:5 1.2.3.4:: ::ffff:1.2.3.4 ::1%25a ::%31 [::1] ::1][";
    for address in addresses.split(' ') {
        sweep.add(format!("http://[{address}]/"));
    }
    for host in ["[]", "[", "]", "[::1", "[::1:8", "::1]", "a[::1]", "[::1]a", "%5B::1]", "[0::A]"]
    {
        sweep.add(format!("a://{host}/"));
        sweep.add(format!("file://{host}/"));
        sweep.add(set("http://h/", Hostname, host));
    }
}
