//! <https://url.spec.whatwg.org/#validation-error>

use std::fmt;

macro_rules! validation_errors {
    ($($variant:ident $name:literal $summary:literal)*) => {
        /// A mismatch between the input and valid input. Most do not stop the parser.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ValidationError {
            $(#[doc = concat!("`", $name, "`: ", $summary, ".")] $variant,)*
        }

        impl ValidationError {
            /// Every validation error.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The standard's name, such as `invalid-URL-unit`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What is wrong, as a clause in this project's words.
            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

validation_errors! {
    DomainToAscii "domain-to-ASCII" "the domain fails the strict checks of UTS 46"
    DomainPercentEncoded "domain-percent-encoded" "the domain holds a percent-escape"
    HostInvalidCodePoint "host-invalid-code-point" "no host may hold this code point"
    Ipv4EmptyPart "IPv4-empty-part" "a dot ends the address"
    Ipv4TooFewParts "IPv4-too-few-parts" "the address is short of four parts"
    Ipv4TooManyParts "IPv4-too-many-parts" "the address goes on past four parts"
    Ipv4NonNumericPart "IPv4-non-numeric-part" "this part is no number"
    Ipv4NonDecimalPart "IPv4-non-decimal-part" "this part is hexadecimal or octal"
    Ipv4OutOfRangePart "IPv4-out-of-range-part" "this part is over 255"
    Ipv6Unclosed "IPv6-unclosed" "the bracket is never closed"
    Ipv6InvalidCompression "IPv6-invalid-compression" "a single colon begins the address"
    Ipv6TooManyPieces "IPv6-too-many-pieces" "the address goes on past eight pieces"
    Ipv6MultipleCompression "IPv6-multiple-compression" "this is the second ::"
    Ipv6InvalidCodePoint "IPv6-invalid-code-point" "a hexadecimal piece or a colon belongs here"
    Ipv6TooFewPieces "IPv6-too-few-pieces" "the address is short of eight pieces"
    Ipv6PieceLeadingZero "IPv6-piece-leading-zero" "this piece is padded with zeros"
    Ipv4InIpv6TooManyPieces "IPv4-in-IPv6-too-many-pieces" "no room is left for the IPv4 part"
    Ipv4InIpv6InvalidCodePoint "IPv4-in-IPv6-invalid-code-point" "the IPv4 part is malformed here"
    Ipv4InIpv6OutOfRangePart "IPv4-in-IPv6-out-of-range-part" "this number is over 255"
    Ipv4InIpv6TooFewParts "IPv4-in-IPv6-too-few-parts" "the IPv4 part is short of four numbers"
    InvalidUrlUnit "invalid-URL-unit" "this code point should be percent-encoded or left out"
    SpecialSchemeMissingFollowingSolidus "special-scheme-missing-following-solidus"
        "exactly two slashes should follow a special scheme"
    MissingSchemeNonRelativeUrl "missing-scheme-non-relative-URL"
        "there is no scheme, and no base to resolve against"
    InvalidReverseSolidus "invalid-reverse-solidus" "a backslash stands for a slash"
    InvalidCredentials "invalid-credentials" "a valid URL has no username or password"
    HostMissing "host-missing" "a host belongs here"
    PortOutOfRange "port-out-of-range" "the port is over 65535"
    PortInvalid "port-invalid" "the port holds something other than digits"
    FileInvalidWindowsDriveLetter "file-invalid-Windows-drive-letter"
        "a drive letter begins a relative file path"
    FileInvalidWindowsDriveLetterHost "file-invalid-Windows-drive-letter-host"
        "a drive letter stands in place of the host"
}

impl ValidationError {
    /// The address of the error's definition.
    pub fn link(self) -> String {
        let prefix = if self == Self::DomainToAscii { "validation-error-" } else { "" };
        format!("{}#{prefix}{}", crate::STANDARD_URL, self.name().to_ascii_lowercase())
    }
}

impl fmt::Display for ValidationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Whether `text` starts with neither a URL code point nor a percent-encoded byte.
pub(crate) fn starts_with_invalid_url_unit(text: &[char]) -> bool {
    match text {
        [] => false,
        ['%', ..] => !starts_with_percent_encoded_byte(text),
        [c, ..] => !is_url_code_point(*c),
    }
}

pub(crate) fn starts_with_percent_encoded_byte(text: &[char]) -> bool {
    matches!(text, ['%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit())
}

/// <https://url.spec.whatwg.org/#url-code-points>
pub(crate) fn is_url_code_point(c: char) -> bool {
    let noncharacter = matches!(c, '\u{FDD0}'..='\u{FDEF}') || u32::from(c) & 0xFFFE == 0xFFFE;
    c.is_ascii_alphanumeric() || "!$&'()*+,-./:;=?@_~".contains(c) || c >= '\u{A0}' && !noncharacter
}
