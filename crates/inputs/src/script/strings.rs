//! The functions with which reports build their strings.

use super::calls::Arguments;
use super::literals::push_code_point;
use super::reader::Reader;
use super::values::Value;

impl Reader<'_> {
    /// What the function at `path` gives, if it is one of these.
    pub(super) fn text_function(&mut self, path: &str, arguments: &[Value]) -> Option<Value> {
        match (path, arguments) {
            ("String.fromCharCode", _) => from_codes(arguments, 0xFFFF),
            ("String.fromCodePoint", _) | ("chr", [Value::Number(..128.0)]) => {
                from_codes(arguments, u32::MAX)
            }
            ("str_repeat", [text, count]) => Some(self.repeat(text, count)),
            ("encodeURIComponent", [text]) => {
                let text = self.objects.string(text).ok()?;
                let encode =
                    |byte: u8| match byte.is_ascii_alphanumeric() || b"-_.!~*'()".contains(&byte) {
                        true => char::from(byte).to_string(),
                        false => format!("%{byte:02X}"),
                    };
                self.objects.spend(16 * text.len()).ok()?;
                Some(text.bytes().map(encode).collect::<String>().as_str().into())
            }
            _ => None,
        }
    }

    pub(super) fn repeat(&mut self, text: &Value, count: &Value) -> Value {
        match (text, count) {
            (Value::Text(units), &Value::Number(count))
                if self.budget.take_text(units.len().max(1).saturating_mul(count as usize)) =>
            {
                Value::Text(units.repeat(count as usize).into())
            }
            _ => Value::Unknown,
        }
    }

    /// Rust's `format!` and Python's `str.format`. A field with options has an unknown value.
    pub(super) fn format(&mut self, arguments: &Arguments<'_>) -> Value {
        let Ok(template) = self.objects.string(&arguments.get(0, &[])) else {
            return Value::Unknown;
        };
        let (mut result, mut rest, mut count) = (Value::from(""), template.as_str(), 0);
        while let Some(at) = rest.find(['{', '}']).filter(|_| self.budget.take_steps(1)) {
            let (brace, after) = rest[at..].split_at(1);
            result = self.objects.add(&result, &rest[..at].into());
            let value;
            (value, rest) = match (after.strip_prefix(brace), after.split_once('}')) {
                (Some(after), _) => (brace.into(), after),
                (None, Some((field, after))) => {
                    let name = field.split(':').next().unwrap_or_default();
                    count += usize::from(name.is_empty());
                    let place = if name.is_empty() {
                        count
                    } else {
                        name.parse().map_or(usize::MAX, |it: usize| it.saturating_add(1))
                    };
                    let value = match arguments.get(place, &[name]) {
                        Value::Undefined => {
                            self.variables.get(name).cloned().unwrap_or(Value::Unknown)
                        }
                        value => value,
                    };
                    self.objects.observe(&value);
                    (if name == field { value } else { Value::Unknown }, after)
                }
                (None, None) => return Value::Unknown,
            };
            result = self.objects.add(&result, &value);
        }
        self.objects.add(&result, &rest.into())
    }
}

fn from_codes(codes: &[Value], mask: u32) -> Option<Value> {
    let mut units = Vec::new();
    for code in codes {
        let Value::Number(code @ 0.0..) = code else { return None };
        push_code_point(&mut units, *code as u32 & mask)?;
    }
    Some(Value::Text(units.into()))
}
