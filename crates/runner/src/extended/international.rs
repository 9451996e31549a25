//! Sweeps of international domains, for parsers with an IDNA of their own.
//!
//! Every version of UTS 46 since Unicode 11 treats these code points alike.

use idna::punycode;
use urlproof_engines::Setter::Hostname;

use super::blocks::letters;
use super::ordinary::URL;
use super::sweep::{Sweep, sequences, set, words};

const DOMAIN: &str = "https://{}/";
/// The standard takes an ASCII domain as it is, so Punycode is decoded only beside such a label.
const BESIDE_NON_ASCII: &str = "https://é.{}/";

fn encoded(label: &str) -> String {
    format!("xn--{}", punycode::encode_str(label).expect("the label is short"))
}

pub(super) fn marks(sweep: &mut Sweep) {
    // Of the combining classes 230 (three times), 220, 216, 202, 1 and 232, and then of class 0.
    let marks = [
        "\u{301}", "\u{302}", "\u{308}", "\u{323}", "\u{31B}", "\u{327}", "\u{334}", "\u{315}",
        "\u{903}",
    ];
    for base in words("a o u E q ê ạ ơ α и") {
        sweep.fill(DOMAIN.replace("{}", &format!("{base}{{}}")), marks);
    }
    // A mark may have to move before another, into a composed letter, or be blocked by another.
    for template in words("https://o{}/ https://xe{}y.com/ https://é{}/ https://ç{}a/") {
        sweep.fill(template, sequences(&marks, 2..=2));
    }
    for template in words("https://a{}/ https://ộ{}b/") {
        sweep.fill(template, sequences(&["\u{301}", "\u{302}", "\u{323}", "\u{334}"], 3..=3));
    }
    for count in [2, 3, 4, 8, 15, 16, 17, 31, 32, 33] {
        let run: String = marks[..8].iter().rev().cycle().take(count).copied().collect();
        sweep.add(format!("https://a{run}b/"));
        sweep.add(format!("https://a{}\u{323}/", "\u{305}".repeat(count)));
        sweep.add(format!("https://{}/", "e\u{301}".repeat(count)));
    }
    // The first, the last and the rest of the marks that compose with one letter.
    for base in ['a', 'o', 'u', 'z', 'ω'] {
        let all = ('\u{300}'..='\u{314}').chain('\u{323}'..='\u{331}').chain(['\u{342}']);
        let labels: Vec<_> = all.map(|mark| format!("{base}{mark}")).collect();
        sweep.fill(DOMAIN, labels.chunks(8).map(|labels| labels.join(".")));
    }
    // Other scripts' pairs, some of two starters or beyond the BMP, and pairs that must stay apart.
    let pairs = "か\u{3099} は\u{309A} ｶﾞ ا\u{653} و\u{654} न\u{93C} क\u{93C} ড\u{9BC} ש\u{5C1} \
        ক\u{9C7}\u{9BE} ক\u{9C7}\u{9D7} କ\u{B47}\u{B56} ஒ\u{BD7} க\u{BC6}\u{BBE} క\u{C46}\u{C56} \
        ಕ\u{CC6}\u{CC2}\u{CD5} ക\u{D46}\u{D3E} ක\u{DD9}\u{DCF}\u{DCA} ဥ\u{102E} ᬅ\u{1B35} \
        ཀ\u{F72}\u{F71} \u{11099}\u{110BA} \u{11103}\u{11131}\u{11127} \u{11315}\u{11347}\u{1133E} \
        \u{1D157}\u{1D165} ←\u{338} ⫝\u{338} α\u{313}\u{301}\u{345} ι\u{308}\u{301}";
    for pair in words(pairs) {
        let (last, mark) = pair.char_indices().last().expect("it is no empty word");
        for between in ["", "\u{334}", "\u{301}", "\u{AD}"] {
            sweep.add(format!("https://{}{between}{mark}/", &pair[..last]));
        }
        sweep.add(format!("https://{pair}{pair}/"));
        sweep.add(BESIDE_NON_ASCII.replace("{}", &encoded(pair)));
    }
    let composed = "\u{958} \u{FB2A} \u{2ADC} \u{1D15E} \u{212B} \u{2126} a\u{340} a\u{344} ཀ\u{F73} \
        \u{F900} \u{2F800} \u{1F82} \u{1E69} \u{1D5} \u{1109A}";
    for template in words("https://{}/ https://{}\u{323}/ https://{}.e\u{301}/") {
        sweep.fill(template, words(composed));
    }
    // No label begins with a mark.
    let first = "\u{2EC}\u{300}\u{36F}\u{371}\u{483}\u{488}\u{903}\u{904}\u{20D0}\u{3099}\u{FE20}\u{101FD}\u{1D165}";
    for template in words("https://{}a/ https://a.{}/ https://\u{AD}{}a/") {
        sweep.fill_with_can_parse(template, first.chars());
    }
}

pub(super) fn hangul(sweep: &mut Sweep) {
    // The ends of each range that composes by arithmetic, and what lies just beyond them.
    let leading = ["\u{10FF}", "\u{1100}", "\u{1112}", "\u{1113}"];
    let vowels = ["\u{1161}", "\u{1175}", "\u{1176}"];
    let trailing = ["\u{11A7}", "\u{11A8}", "\u{11C2}", "\u{11C3}"];
    let syllables = [
        "\u{ABF9}", "\u{AC00}", "\u{AC01}", "\u{AC1B}", "\u{AC1C}", "\u{D788}", "\u{D7A3}",
        "\u{D7B0}",
    ];
    let jamo = [&leading[..], &vowels, &trailing].concat();
    sweep.fill(DOMAIN, sequences(&jamo, 2..=2));
    for start in leading.iter().flat_map(|first| vowels.map(|vowel| format!("{first}{vowel}"))) {
        sweep.fill(format!("https://{start}{{}}/"), trailing);
        sweep.fill(
            format!("https://a{start}{{}}b/"),
            ["", "\u{11A8}\u{11A8}", "\u{301}\u{11A8}", "\u{1161}"],
        );
    }
    for syllable in syllables {
        sweep.fill(format!("https://{syllable}{{}}/"), jamo.iter().chain(&[""]));
        // The mark keeps a parser from seeing at a glance that there is nothing to normalize.
        sweep.fill(format!("https://e\u{301}{syllable}{{}}/"), trailing.iter().chain(&[""]));
    }
    let each_jamo = ('\u{1100}'..='\u{1112}').cycle().zip(('\u{1161}'..='\u{1175}').cycle());
    for ((first, vowel), last) in each_jamo.zip('\u{11A8}'..='\u{11C2}') {
        sweep.add(format!("https://{first}{vowel}{last}{first}{vowel}/"));
    }
    sweep.fill(
        DOMAIN,
        words("ㄱㅏ ㄱㅏㄳ ㉮ \u{FFA1}\u{FFC2} \u{1100}\u{301}\u{1161} \u{1100}\u{AD}\u{1161}"),
    );
    sweep.fill(
        BESIDE_NON_ASCII,
        words("\u{1100}\u{1161} 가\u{11A8} 각\u{11A8} 가\u{11A7}").map(encoded),
    );
}

pub(super) fn bidi(sweep: &mut Sweep) {
    // One of each class that the rule names: R, AL and AN, and then L, EN, ES, CS, ET, ON and NSM.
    let classes = ["א", "ب", "٣", "q", "1", "-", ",", "¢", "☃", "\u{5B0}"];
    let (right_to_left, others) = classes.split_at(3);
    let is_bidi = |label: &String| right_to_left.iter().any(|class| label.contains(class));
    sweep.fill_with_can_parse("https://{}.א/", sequences(&classes, 1..=1));
    sweep.fill(DOMAIN, sequences(&classes, 2..=2).into_iter().filter(is_bidi));
    for first in ["א", "ب", "q"] {
        let labels = sequences(&classes, 2..=2).into_iter().map(|rest| format!("{first}{rest}"));
        sweep.fill(DOMAIN, labels.filter(is_bidi));
    }
    sweep.fill("https://א{}/", sequences(&["1", "٣", "\u{5B0}", "-", "ב"], 3..=3));
    // In a domain with one right-to-left label, the rule holds for all the others too.
    sweep.fill("https://q{}.א/", sequences(others, 1..=2));
    sweep.fill("https://ب.{}.q/", others.iter().chain(&["", "q1", "q-", "1q", "q\u{5B0}\u{5B0}"]));
    // The ends of the scripts' ranges, and the same classes in other blocks.
    let more = "\u{5EA}\u{620}\u{64A}\u{660}\u{669}\u{6F0}\u{6F9}\u{710}\u{780}\u{7C0}\u{7CA}\u{800}\u{10800}\u{1E922}";
    for template in words("https://{}/ https://q{}/ https://א{}/ https://א1{}/") {
        sweep.fill(template, more.chars());
    }
    sweep.fill(BESIDE_NON_ASCII, words("א אq qא א1 1א א- א1٣ א\u{5B0}").map(encoded));
}

pub(super) fn joiners(sweep: &mut Sweep) {
    // Of the joining types D, R and U, with marks, which are transparent, and with other letters.
    let before = ["", "ب", "ا", "ء", "ب\u{64E}", "ب\u{64E}\u{651}", "ا\u{64E}", "با", "اب", "بء"];
    let after = ["", "ب", "ا", "ء", "\u{64E}ب", "\u{64E}\u{651}ا", "\u{64E}", "ءب", "اء", ".ب"];
    for before in before {
        sweep.fill(format!("https://{before}\u{200C}{{}}/"), after);
        sweep.add_with_can_parse(format!("https://{before}\u{200D}ب/"));
    }
    sweep.fill("https://{}\u{200C}ب/", '\u{620}'..='\u{64A}');
    sweep.fill("https://ب\u{200C}{}/", '\u{620}'..='\u{64A}');
    // Left to right: Mongolian and Phags-pa join too, and the latter has a letter of type L.
    for before in ["ᠠ", "ꡀ", "ꡲ", "q"] {
        sweep.fill(format!("https://{before}\u{200C}{{}}/"), ["ᠠ", "ꡀ", "ꡲ", "q"]);
    }
    let viramas = "\u{94D}\u{9CD}\u{A4D}\u{ACD}\u{B4D}\u{BCD}\u{C4D}\u{CCD}\u{D4D}\u{DCA}\u{E3A}\u{F84}\
        \u{1039}\u{103A}\u{1714}\u{17D2}\u{1A60}\u{1B44}\u{A806}\u{A8C4}\u{A953}\u{ABED}\u{10A3F}\u{11046}";
    for joiner in ['\u{200C}', '\u{200D}'] {
        sweep.fill(
            format!("https://क{{}}{joiner}ष/"),
            viramas.chars().chain("\u{93C}\u{94C}\u{3099}\u{5B0}".chars()),
        );
        // A joiner that is in order says nothing about the rest of the label.
        let rests = [
            "",
            "\u{200C}",
            "\u{200D}",
            "ष\u{200C}",
            "ष\u{200D}",
            "ष\u{94D}\u{200D}",
            "א",
            "\u{FFFD}",
        ];
        sweep.fill(format!("https://क\u{94D}{joiner}{{}}/"), rests);
        sweep.fill(
            format!("https://{{}}{joiner}ष/"),
            ["\u{94D}", "क\u{94D}.", "क\u{94D}\u{951}", "क\u{94D}क"],
        );
        let labels =
            ["क\u{94D}{}", "क{}", "{}क", "ب{}ب"].map(|it| it.replace("{}", &joiner.to_string()));
        sweep.fill(BESIDE_NON_ASCII, labels.iter().map(|label| encoded(label)));
    }
    sweep.fill("https://ب\u{200C}ب{}/", ["q", "-", "\u{200C}", "\u{200C}ب", "\u{200D}", "1٣"]);
}

pub(super) fn punycode(sweep: &mut Sweep) {
    let ideograph =
        |offset: u32| char::from_u32(0x4E00 + offset % 0x5100).expect("it is in the block");
    // Each digit in the first and in the second place of a number.
    let mut labels = Vec::from_iter((0..36).map(|step| ideograph(step * 36).to_string()));
    // The bias is adapted in steps, which end at a scaled delta of 455 and of 35 times as much.
    for gap in (298..310).chain(10_636..10_644) {
        labels.push([0, gap, gap + 4000].map(ideograph).iter().collect());
    }
    // Each count of code points, in no order, with gaps of every size and among ASCII or not.
    for count in 1..=20 {
        for spread in [7, 97, 20_011] {
            let code_points = (1..=count).map(|index| ideograph(index * index * 7919 % spread));
            let label: String = code_points.collect();
            labels.push(if count % 2 == 0 { label } else { letters(count as usize / 2) + &label });
        }
    }
    let mixed = "é aé éa -é é- a-b-é a--é éé éaé ¡ ÿ ā éя日\u{20000} \u{20000}日яé \u{2A6D6}a \u{10000} 😀😁 0é9";
    labels.extend(words(mixed).map(String::from));
    for label in &labels {
        sweep.add(DOMAIN.replace("{}", label));
        sweep.add(BESIDE_NON_ASCII.replace("{}", &encoded(label)));
    }
    sweep.fill(BESIDE_NON_ASCII, labels[..36].iter().map(|label| encoded(label).to_uppercase()));

    // What is no digit, a number that is cut short or overflows, and near misses of the prefix.
    for template in
        words("https://é.xn--bcher-{}va/ https://é.xn--bcher-kv{}/ https://é.xn--b{}cher-kva/")
    {
        sweep.fill(template, "!$*+,;=_`{}~é".chars());
    }
    let broken = "xn-- xn--- xn---- xn--a- xn--abc- xn---9ca xn--9 xn--9c xn--9ca9 xn--9ca- xn--bcher-k \
        xn--bcher-kv xn--99999a xn--999999a xn--9999999a xn--99999999a xn--9999999999999999a xn--a-99999999a \
        xn--en32g xn--ib9b xn--zy0c xn--é xn--é-9ca xn- xn-a-9ca xn-9ca x-n-9ca xm--a yn--a axn--a xN--9ca \
        Xn--9cA ｘｎ--9ca xn\u{AD}--9ca xn－－a";
    for label in words(broken) {
        sweep.add_with_can_parse(BESIDE_NON_ASCII.replace("{}", label));
        sweep.add(format!("https://{label}.é/"));
    }
    // A decoded label must be as the mapping would have left it.
    let decoded = "É Aé ß ς e\u{301} \u{301}a a\u{AD}b é。a ａé ﬁ \u{80} \u{A0} \u{FFFD} \u{FFFF} \u{10FFFF} xn--é ab--é é_";
    for label in words(decoded).map(encoded) {
        sweep.add_with_can_parse(BESIDE_NON_ASCII.replace("{}", &label));
        sweep.add(DOMAIN.replace("{}", &label));
    }
}

pub(super) fn mapping(sweep: &mut Sweep) {
    // Kept, mapped to one or to several, dropped and refused, in each length of UTF-8.
    let code_points = "¡ßÿςߵࠀ日힣\u{10000}\u{20000}ÀÞĀİΣЯẠⅧＡＺａｚ\u{10400}\u{1D400}\u{1D7FF}ĳǆﬁﬃ™㍿㌀½\
        \u{AD}\u{34F}\u{200B}\u{2060}\u{FE00}\u{FE0F}\u{FEFF}\u{1BCA0}\u{E0100}\u{E01EF}。．｡\
        \u{80}\u{9F}\u{2028}\u{202E}\u{2024}⒈\u{E000}\u{FDD0}\u{FFFC}\u{E0001}\u{F0000}";
    for template in words("https://{}/ https://{}a.com/ https://www.a{}") {
        sweep.fill(template, code_points.chars());
    }
    sweep.fill("https://é{}/", 'A'..='Z');
    for host in words(
        "é. .é é.. é..a a..é é.a.b.c.d é.1 é.0x é.1. 1.é １.２.３.４ １。２。３。４。 ０ｘ１ ２５６.1.1.1 a.１ \u{AD}.\u{AD} \u{AD}1",
    ) {
        sweep.add_with_can_parse(DOMAIN.replace("{}", host));
        sweep.add(set(URL, Hostname, host));
    }
    // Each would be a good letter to a decoder that passed over one of the checks of UTF-8.
    let bytes = "%C1%A1 %E0%81%A1 %E0%83%A9 %E0%9F%B5 %F0%80%83%A9 %F0%86%97%A5 %F0%8F%BC%A1 %C3%29 %C3%69 \
        %C3%E9 %E6%17%A5 %E6%D7%A5 %E6%97%25 %E6%97%65 %E6%97%E5 %F0%60%80%80 %F0%E0%80%80 %F0%A0%40%80 \
        %F0%A0%C0%80 %F0%A0%80%40 %F0%A0%80%C0 %F8%A0%80%80 %83%A9 %ED%A1%80%ED%B0%80 %C3 %E6%97 %F0%A0%80 \
        %C3%A9%A9 %C2%A1 %DF%B5 %E0%A0%80 %E6%97%A5 %ED%9E%A3 %EF%BC%A1 %F0%90%80%80 %F0%A0%80%80 %F3%A0%84%80a";
    for template in words("https://{} https://{}.com/ https://www.example-shop{}") {
        sweep.fill(template, words(bytes));
    }
    sweep.fill("https://a{}", sequences(&["%41", "%", "%6", "%6g", "b"], 2..=2));
}
