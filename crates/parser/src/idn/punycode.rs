//! The encoder of RFC 3492, for labels that are too short to overflow it. Unlike the one that `idna`
//! exports, it allocates nothing.

const BASE: u32 = 36;
const T_MIN: u32 = 1;
const T_MAX: u32 = 26;
const SKEW: u32 = 38;
const DAMP: u32 = 700;
const INITIAL_BIAS: u32 = 72;
const INITIAL_N: u32 = 0x80;

/// Appends a label of at most [`MAX_LABEL`](super::MAX_LABEL) code points, as it is if it is ASCII.
#[inline]
pub(super) fn push_label(output: &mut String, label: &[char]) {
    let basic = label.iter().copied().filter(char::is_ascii);
    let basic_count = basic.clone().count();
    if basic_count == label.len() {
        return output.extend(basic);
    }
    output.push_str("xn--");
    if basic_count > 0 {
        output.extend(basic);
        output.push('-');
    }

    let code_points = || label.iter().map(|&c| u32::from(c));
    let (mut n, mut delta, mut bias) = (INITIAL_N, 0, INITIAL_BIAS);
    let mut handled = basic_count as u32;
    while let Some(next) = code_points().filter(|&c| c >= n).min() {
        delta += (next - n) * (handled + 1);
        for c in code_points() {
            delta += u32::from(c < next);
            if c == next {
                push_number(output, delta, bias);
                let damping = if handled == basic_count as u32 { DAMP } else { 2 };
                handled += 1;
                if handled == label.len() as u32 {
                    return;
                }
                (bias, delta) = (adapt(delta / damping, handled), 0);
            }
        }
        (n, delta) = (next + 1, delta + 1);
    }
}

#[inline]
fn push_number(output: &mut String, mut number: u32, bias: u32) {
    let digit = |value: u32| char::from(b"abcdefghijklmnopqrstuvwxyz0123456789"[value as usize]);
    let mut k = BASE;
    loop {
        let threshold = k.saturating_sub(bias).clamp(T_MIN, T_MAX);
        let Some(rest) = number.checked_sub(threshold) else {
            return output.push(digit(number));
        };
        output.push(digit(threshold + rest % (BASE - threshold)));
        number = rest / (BASE - threshold);
        k += BASE;
    }
}

#[inline]
fn adapt(damped: u32, handled: u32) -> u32 {
    let (mut delta, mut k) = (damped + damped / handled, 0);
    while delta > (BASE - T_MIN) * T_MAX / 2 {
        delta /= BASE - T_MIN;
        k += BASE;
    }
    k + (BASE - T_MIN + 1) * delta / (delta + SKEW)
}
