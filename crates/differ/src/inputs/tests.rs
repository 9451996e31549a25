use urlproof_engines::{Op, Setter, Via};

use super::script::is_script;
use super::*;

fn read(text: &str) -> Result<Script, Error> {
    Script::read(&TextFile::from_reader("pasted".as_ref(), text.as_bytes()).unwrap())
}

#[test]
fn every_case_is_read_back_from_how_it_displays() {
    let mut random = fastrand::Rng::with_seed(1);
    for (index, mut case) in crate::generate(1).take(4000).enumerate() {
        let texts: Vec<_> = case.texts().map(String::from).collect();
        let mut text =
            || texts[random.usize(..texts.len())].clone() + ["", "\u{FFFD}`", "*/${"][index % 3];
        let (name, value) = (text(), text());
        let ops = [
            Op::Append(&name, &value),
            Op::Set(Setter::Search, &value),
            Op::SetParam(&name, &value),
            Op::Delete(&name, None),
            Op::Delete(&name, Some(&value)),
            Op::Sort,
        ];
        let via = Via::ALL[index % Via::ALL.len()];
        if case.all_ops().all(|op| via.has(op)) {
            case.via = via;
        }
        let is_url = case.via != Via::SearchParams;
        case.base = case.base.filter(|_| is_url);
        case.encoding = case.encoding.filter(|_| is_url);
        for _ in 0..random.usize(..3) {
            let op = ops[random.usize(..ops.len())];
            if case.via.has(op) {
                case.push_op(op);
            }
        }
        let count = case.texts().map(|text| text.matches('\u{FFFD}').count()).sum();
        case.set_surrogates(
            (0..count).map(|_| [0xDC00, 0xDFFF, 0xFFFD][random.usize(..3)]).collect(),
        );
        if index % 7 == 0 && is_url {
            case = case.with_encoding("sjis").unwrap();
        }
        for text in
            [case.to_string(), format!("NEW 0 a\n  {case}\n"), format!("```js\n{case}\n```")]
        {
            assert!(is_script(&text), "{text}");
            let cases = read(&text).unwrap_or_else(|error| panic!("{error}: {text}")).cases;
            assert_eq!(cases, [case.clone()], "{text}");
        }
    }
}
