// Name, number, role and summary of each step, under its algorithm and anchor, under its page.
// A new step goes at the end: the steps' indices guide the fuzzer, and a seed must keep its cases.
steps! {
    STANDARD_URL:
    "basic URL parser" "concept-basic-url-parser" {
        Trim "1.3" Notable "controls and spaces at either end of the input are dropped"
        StripTabs "3" Notable "tabs and newlines are dropped, wherever they stand"
        OutputEncoding "5" Notable "this encoding cannot be written, so UTF-8 stands in"
    }
    "scheme start state" "scheme-start-state" {
        SchemeStartAlpha "1" Routine "a letter may begin a scheme"
        SchemeStartNone "2" Routine "the input does not begin with a scheme"
        SchemeStartInvalid "3" Refusal "a scheme must begin with an ASCII letter"
    }
    "scheme state" "scheme-state" {
        SchemeAppend "1" Routine "the scheme takes this code point, in lower case"
        SchemeStaysSpecial "2.1.1" Refusal "a special scheme cannot be changed to a non-special one"
        SchemeStaysNonSpecial "2.1.2" Refusal "a non-special scheme cannot be changed to a special one"
        SchemeFileWithCredentials "2.1.3" Refusal "a URL with credentials or a port cannot become a file URL"
        SchemeFileWithoutHost "2.1.4" Refusal "a file URL without a host keeps its scheme"
        SchemeSet "2.2" Routine "the text before the colon becomes the scheme"
        SchemeDefaultPort "2.3.1" Notable "the port is the new scheme's default, so it is dropped"
        SchemeFile "2.5.2" Routine "file URLs have rules of their own"
        SchemeSameAsBase "2.6.2" Notable "the base has the same special scheme, so the rest may be relative"
        SchemeSpecial "2.7" Routine "a special scheme is always followed by a host"
        SchemeSlash "2.8" Routine "a slash follows the non-special scheme, so the path is a list"
        SchemeOpaque "2.9" Notable "no slash follows the non-special scheme, so the path is opaque"
        SchemeStartOver "3" Routine "this was no scheme, so the input is read again as relative"
        SchemeInvalid "4" Refusal "a scheme holds only ASCII letters, digits, +, - and ."
    }
    "no scheme state" "no-scheme-state" {
        NoSchemeNoBase "1" Refusal "input without a scheme needs a base"
        NoSchemeOpaqueBase "1" Refusal "only a fragment can be resolved against a base with an opaque path"
        NoSchemeFragment "2" Notable "a fragment keeps the base's opaque path and query"
        NoSchemeRelative "3" Routine "the input is resolved against the base"
        NoSchemeFile "4" Routine "the input is resolved against a file base"
    }
    "special relative or authority state" "special-relative-or-authority-state" {
        SpecialRelativeSlashes "1" Routine "two slashes begin an authority"
        SpecialRelativeNoSlashes "2" Notable "without two slashes, the rest is relative to the base"
    }
    "path or authority state" "path-or-authority-state" {
        PathOrAuthorityAuthority "1" Routine "a second slash begins an authority"
        PathOrAuthorityPath "2" Notable "a single slash begins a path, with no authority before it"
    }
    "relative state" "relative-state" {
        RelativeScheme "2" Routine "the scheme comes from the base"
        RelativeSlash "3" Routine "a leading slash leaves the base's path behind"
        RelativeBackslash "4" Notable "a leading backslash counts as a slash, as the scheme is special"
        RelativeCopy "5.1" Notable "authority, path and query start as copies of the base's"
        RelativeQuery "5.2" Routine "a question mark replaces the base's query"
        RelativeFragment "5.3" Routine "a number sign begins the fragment"
        RelativeDropQuery "5.4.1" Routine "a relative path drops the base's query"
        RelativeShorten "5.4.2" Notable "a relative path replaces the base's last segment"
    }
    "relative slash state" "relative-slash-state" {
        RelativeSlashBackslash "1.1" Notable "a backslash counts as the second slash, as the scheme is special"
        RelativeSlashSpecial "1.2" Routine "a second slash begins an authority"
        RelativeSlashAuthority "2" Routine "a second slash begins an authority"
        RelativeSlashPath "3" Notable "one slash keeps the base's authority and begins a new path"
    }
    "special authority slashes state" "special-authority-slashes-state" {
        SpecialSlashes "1" Routine "two slashes begin the authority"
        SpecialSlashesMissing "2" Routine "the authority begins even without two slashes"
    }
    "special authority ignore slashes state" "special-authority-ignore-slashes-state" {
        IgnoreSlashesEnd "1" Routine "the authority begins here"
        IgnoreSlashesSkip "2" Notable "further slashes and backslashes before the host are skipped"
    }
    "authority state" "authority-state" {
        AuthorityAtAgain "1.2" Notable "only the last @ ends the credentials; earlier ones become %40"
        AuthorityAt "1.3" Routine "what stands before @ is credentials"
        AuthorityPasswordToken "1.4.1" Routine "the first colon of the credentials begins the password"
        AuthorityPassword "1.4.3" Routine "the password is percent-encoded by the userinfo set"
        AuthorityUsername "1.4.4" Routine "the username is percent-encoded by the userinfo set"
        AuthorityNoHost "2.1" Refusal "credentials must be followed by a host"
        AuthorityEnd "2.2" Routine "the authority ends, and its host is read"
        AuthorityAppend "3" Routine "the authority goes on"
    }
    "host state" "host-state" {
        HostFile "1" Notable "the host of a file URL has rules of its own"
        HostMissingBeforePort "2.1" Refusal "a port must have a host before it"
        HostnameWithPort "2.2" Refusal "a hostname cannot be followed by a port"
        HostSetBeforePort "2.5" Routine "the text before the colon becomes the host"
        HostMissing "3.1" Refusal "a special URL must have a host"
        HostEmptyWithCredentials "3.2" Refusal "a URL with credentials or a port cannot have an empty host"
        HostSet "3.5" Routine "the text so far becomes the host, which may be empty but is not null"
        HostOpenBracket "4.1" Routine "inside brackets a colon does not end the host"
        HostCloseBracket "4.2" Routine "after the bracket a colon ends the host again"
        HostAppend "4.3" Routine "the host goes on"
    }
    "port state" "port-state" {
        PortDigit "1" Routine "the port takes this digit"
        PortOutOfRange "2.1.2" Refusal "a port cannot exceed 65535"
        PortDefault "2.1.3" Notable "the scheme's default port is not kept"
        PortSet "2.1.3" Routine "the digits read so far are the port"
        PortNoDigits "2.2" Refusal "the port changes only if it begins with a digit"
        PortEnd "2.3" Routine "the port ends here"
        PortInvalid "3" Refusal "a port holds only ASCII digits"
    }
    "file state" "file-state" {
        FileScheme "1" Routine "the scheme is file"
        FileEmptyHost "2" Routine "a file URL starts with an empty host"
        FileBackslash "3.1" Notable "a backslash counts as a slash in a file URL"
        FileSlash "3.2" Routine "a slash leaves any base's path behind"
        FileCopy "4.1" Notable "host, path and query start as copies of the file base's"
        FileQuery "4.2" Routine "a question mark replaces the base's query"
        FileFragment "4.3" Routine "a number sign begins the fragment"
        FileDropQuery "4.4.1" Routine "a relative path drops the base's query"
        FileShorten "4.4.2" Notable "a relative path replaces the base's last segment"
        FileDriveLetter "4.4.3.2" Notable "a leading drive letter replaces the base's whole path"
        FilePath "5" Routine "without a slash or a file base, the path begins at once"
    }
    "file slash state" "file-slash-state" {
        FileSlashBackslash "1.1" Notable "a backslash counts as the second slash in a file URL"
        FileSlashHost "1.2" Routine "a second slash begins the host"
        FileSlashBaseHost "2.1.1" Notable "one slash keeps the file base's host"
        FileSlashBaseDrive "2.1.2" Notable "one slash keeps the file base's drive letter"
        FileSlashPath "2.2" Routine "one slash begins the path"
    }
    "file host state" "file-host-state" {
        FileHostDriveLetter "1.1" Notable "a drive letter in place of the host begins the path"
        FileHostEmpty "1.2.1" Routine "the host is empty"
        FileHostLocalhost "1.3.3" Notable "localhost becomes the empty host in a file URL"
        FileHostSet "1.3.4" Routine "the text so far becomes the host of the file URL"
        FileHostAppend "2" Routine "the host goes on"
    }
    "path start state" "path-start-state" {
        PathStartBackslash "1.1" Notable "a backslash begins the path like a slash, as the scheme is special"
        PathStartSpecial "1.2" Routine "the scheme is special, so the path state always runs"
        PathStartNoSlash "1.3" Notable "the scheme is special, so the path state runs even without a slash"
        PathStartQuery "2" Notable "the scheme is not special and the query follows at once, so no segment is added"
        PathStartFragment "3" Notable "the scheme is not special and the fragment follows at once, so no segment is added"
        PathStartPath "4.1" Routine "a path follows"
        PathStartNoHost "5" Notable "a URL without a host keeps one empty segment"
        PathStartEnd "4" Notable "the scheme is not special and the input ends, so no segment is added"
    }
    "path state" "path-state" {
        PathBackslash "1.1" Notable "a backslash ends a segment, as the scheme is special"
        PathDoubleDot "1.2.1" Notable "a double-dot segment removes the segment before it, if there is one"
        PathDoubleDotLast "1.2.2" Notable "a double-dot segment at the end leaves an empty segment"
        PathSingleDotLast "1.3" Notable "a single-dot segment at the end leaves an empty segment"
        PathSingleDot "1.4" Notable "a single-dot segment is left out"
        PathDriveLetter "1.4.1" Notable "a drive letter that begins a file path is written with a colon"
        PathSegment "1.4.2" Routine "the text since the last slash is added as a segment"
        PathEmptySegment "1.4.2" Notable "a segment is added even though it is empty"
        PathQuery "1.6" Routine "a question mark begins the query"
        PathFragment "1.7" Routine "a number sign begins the fragment"
        PathAppend "2.3" Routine "a code point that is not in the path set stays as it is"
        PathEncode "2.3" Notable "a code point in the path set is percent-encoded"
    }
    "shorten a path" "shorten-a-urls-path" {
        ShortenKeepsDrive "3" Notable "a file path never loses its drive letter"
    }
    "opaque path state" "cannot-be-a-base-url-path-state" {
        OpaqueQuery "1" Routine "a question mark begins the query"
        OpaqueFragment "2" Routine "a number sign begins the fragment"
        OpaqueLastSpace "3.2" Notable "a space just before the query or fragment is written %20"
        OpaqueSpace "3.3" Notable "a space inside an opaque path stays a space"
        OpaqueAppend "4.3" Routine "an opaque path takes printable ASCII as it is"
        OpaqueEncode "4.3" Notable "an opaque path percent-encodes controls and non-ASCII"
    }
    "query state" "query-state" {
        QueryUtf8 "1" Notable "non-special and WebSocket URLs always encode the query as UTF-8"
        QueryEncode "2.2" Routine "the query is encoded by the query set"
        QueryEncodeSpecial "2.2" Routine "the query is encoded by the special-query set"
        QueryEncodeLegacy "2.2" Notable "the query is written in the legacy encoding, then percent-encoded"
        QueryFragment "2.4" Routine "a number sign begins the fragment"
        QueryAppend "3.3" Routine "the query goes on"
    }
    "fragment state" "fragment-state" {
        FragmentAppend "1.3" Routine "a code point that is not in the fragment set stays as it is"
        FragmentEncode "1.3" Notable "a code point in the fragment set is percent-encoded"
    }
    "host parser" "concept-host-parser" {
        HostUnclosed "1.1" Refusal "a host that begins with [ must end with ]"
        HostDecode "5" Notable "a domain is percent-decoded first"
        HostNumber "8" Notable "a domain that ends in a number is read as an IPv4 address"
    }
    "domain parser" "concept-domain-to-ascii" {
        DomainAscii "5" Routine "an ASCII domain is only lowercased, whatever UTS 46 makes of it"
        DomainToAscii "6.1" Notable "a non-ASCII domain is mapped and encoded by UTS 46"
        DomainInvalid "6.2" Refusal "UTS 46 refuses this domain"
        DomainEmpty "7" Refusal "nothing is left of the domain"
        DomainForbidden "8" Refusal "the domain holds a forbidden domain code point"
    }
    "opaque-host parser" "concept-opaque-host-parser" {
        OpaqueHostForbidden "1" Refusal "the host holds a forbidden host code point"
        OpaqueHost "4" Routine "a non-special host is kept as typed, with controls and non-ASCII encoded"
    }
    "IPv4 parser" "concept-ipv4-parser" {
        Ipv4TrailingDot "2.2" Notable "one dot at the end of an IPv4 address is dropped"
        Ipv4TooManyParts "4" Refusal "an IPv4 address has at most four parts"
        Ipv4NotNumeric "6.2" Refusal "the host ends in a number, so every part must be a number"
        Ipv4PartTooBig "8" Refusal "only the last part of an IPv4 address may exceed 255"
        Ipv4LastTooBig "9" Refusal "the last part does not fit in the rest of the IPv4 address"
        Ipv4Short "10" Notable "the last part fills all the remaining bytes of the address"
        Ipv4Address "14" Routine "the parts make an IPv4 address"
    }
    "IPv4 number parser" "ipv4-number-parser" {
        Ipv4Hex "4.3" Notable "a part that begins with 0x is hexadecimal"
        Ipv4Octal "5.3" Notable "a part that begins with 0 is octal"
        Ipv4NoDigits "6" Notable "0x without digits is zero"
    }
    "IPv6 parser" "concept-ipv6-parser" {
        Ipv6LoneColon "5.1" Refusal "an IPv6 address cannot begin with a single colon"
        Ipv6LeadingCompression "5.3" Routine "the address begins with compressed zeros"
        Ipv6TooManyPieces "6.1" Refusal "an IPv6 address has at most eight pieces"
        Ipv6SecondCompression "6.2.1" Refusal "an IPv6 address has at most one ::"
        Ipv6Compression "6.2.2" Routine "two colons stand for a run of zeros"
        Ipv6EmptyIpv4 "6.5.1" Refusal "an embedded IPv4 address cannot begin with a dot"
        Ipv6LateIpv4 "6.5.3" Refusal "no room is left for an embedded IPv4 address"
        Ipv6Ipv4Separator "6.5.5.2.2" Refusal "an embedded IPv4 address is four numbers between dots, and ends the host"
        Ipv6Ipv4NotDigit "6.5.5.3" Refusal "each part of an embedded IPv4 address is decimal and not empty"
        Ipv6Ipv4LeadingZero "6.5.5.4.3" Refusal "a part of an embedded IPv4 address cannot have a leading zero"
        Ipv6Ipv4TooBig "6.5.5.4.5" Refusal "a part of an embedded IPv4 address cannot exceed 255"
        Ipv6Ipv4TooFew "6.5.6" Refusal "an embedded IPv4 address needs four parts"
        Ipv6Ipv4 "6.5.5.5" Notable "an embedded IPv4 address fills two pieces"
        Ipv6TrailingColon "6.6.2" Refusal "an IPv6 address cannot end with a single colon"
        Ipv6InvalidCodePoint "6.7" Refusal "a piece is at most four hexadecimal digits"
        Ipv6Piece "6.9" Routine "the digits make a piece"
        Ipv6TooFewPieces "8" Refusal "without ::, an IPv6 address needs eight pieces"
    }
    "IPv6 serializer" "concept-ipv6-serializer" {
        Ipv6Compress "4.3" Notable "the first longest run of two or more zero pieces is written ::"
        Ipv6Uncompressed "4.4" Notable "each piece is written in the shortest lower-case hexadecimal"
    }
    "API URL parser" "api-url-parser" {
        BaseInvalid "2.2" Routine "the base does not parse, so nothing is resolved against it"
    }
    "href setter" "dom-url-href" {
        HrefSet "3" Routine "the new URL replaces the old one whole"
    }
    "username setter" "dom-url-username" {
        UsernameRefused "1" Refusal "a file URL, or one without a host, cannot have a username"
        UsernameSet "2" Routine "the username is the value, encoded by the userinfo set"
    }
    "password setter" "dom-url-password" {
        PasswordRefused "1" Refusal "a file URL, or one without a host, cannot have a password"
        PasswordSet "2" Routine "the password is the value, encoded by the userinfo set"
    }
    "host setter" "dom-url-host" {
        HostRefused "1" Refusal "a URL with an opaque path cannot have a host"
    }
    "hostname setter" "dom-url-hostname" {
        HostnameRefused "1" Refusal "a URL with an opaque path cannot have a host"
    }
    "port setter" "dom-url-port" {
        PortRefused "1" Refusal "a file URL, or one without a host, cannot have a port"
        PortCleared "2" Notable "the empty string removes the port"
    }
    "pathname setter" "dom-url-pathname" {
        PathnameRefused "1" Refusal "an opaque path cannot be set"
        PathnameEmptied "2" Routine "the old path is emptied"
    }
    "search setter" "dom-url-search" {
        SearchCleared "2" Notable "the empty string removes the query"
        SearchPrefix "3" Notable "one leading question mark is dropped"
        SearchEmptied "4" Routine "the old query is emptied"
    }
    "hash setter" "dom-url-hash" {
        HashCleared "1" Notable "the empty string removes the fragment"
        HashPrefix "2" Notable "one leading number sign is dropped"
        HashEmptied "3" Routine "the old fragment is emptied"
    }
    "URL serializer" "concept-url-serializer" {
        SerializeScheme "1" Routine "the scheme and a colon come first"
        SerializeSlashes "2.1" Routine "two slashes stand before a host, even an empty one, and nowhere else"
        SerializeCredentials "2.2" Routine "credentials and their @ are written only if they are not empty"
        SerializeHost "2.3" Routine "the host is written"
        SerializePort "2.4" Routine "a port is written after a colon"
        SerializeDotPrefix "3" Notable "without a host, a path that begins with // is written after /. so that it is not read as one"
        SerializePath "4" Routine "the path is written"
        SerializeQuery "5" Routine "a query is written after a question mark, even if it is empty"
        SerializeFragment "6" Routine "a fragment is written after a number sign, even if it is empty"
    }
    "origin" "concept-url-origin" {
        OriginBlobInvalid "blob 3" Notable "the path of this blob URL is no URL, so the origin is opaque"
        OriginBlobInner "blob 4" Notable "a blob URL has the origin of the http, https or file URL in its path"
        OriginBlobOther "blob 5" Notable "the URL in this blob URL's path has another scheme, so the origin is opaque"
        OriginTuple "special" Routine "the origin is the scheme, the host and the port"
        OriginFile "file" Routine "the origin of a file URL is left to the implementation"
        OriginOpaque "otherwise" Routine "a non-special URL has an opaque origin"
    }
    "urlencoded parser" "concept-urlencoded-parser" {
        UrlencodedEmpty "3.1" Routine "empty pairs are skipped"
        UrlencodedNoValue "3.3" Routine "a pair without = has an empty value"
        UrlencodedPair "3.5" Routine "name and value are decoded: + as a space, then percent-escapes, then UTF-8"
    }
    "href setter" "dom-url-href" {
        HrefList "4" Notable "searchParams forgets its pairs, and takes those of the new URL"
    }
    "search setter" "dom-url-search" {
        SearchList "6" Notable "searchParams forgets its pairs, and takes those of the new query"
    }
    "searchParams.append" "dom-urlsearchparams-append" {
        ParamsAppend "1" Routine "the pair is added at the end of the list"
    }
    "searchParams.delete" "dom-urlsearchparams-delete" {
        ParamsDeletePair "1" Notable "with a value, only the pairs with that name and that value are removed"
        ParamsDeleteName "2" Routine "every pair with that name is removed"
    }
    "searchParams.set" "dom-urlsearchparams-set" {
        ParamsSetFirst "1" Routine "the first pair with that name takes the value, and keeps its place"
        ParamsSetOthers "1" Notable "a later pair with that name is removed"
        ParamsSetNew "2" Routine "no pair has that name, so one is added at the end"
    }
    "searchParams.sort" "dom-urlsearchparams-sort" {
        ParamsSort "1" Routine "the pairs are sorted by name, and those of one name keep their order"
        ParamsSortCodeUnits "1" Notable "names are compared by UTF-16 code units, which here differs from code points"
    }
    "searchParams update" "concept-urlsearchparams-update" {
        UpdateNull "3" Notable "an empty list removes the query, with its question mark"
        UpdateQuery "4" Routine "the whole query is written anew from the list"
    }
    "URL.parse" "dom-url-parse" {
        ParseNull "2" Routine "where the constructor throws, parse returns null"
        ParseUrl "5" Routine "parse returns the URL that the constructor gives"
    }
    "URL.canParse" "dom-url-canparse" {
        CanParseFalse "2" Routine "where the constructor throws, canParse returns false"
        CanParseTrue "3" Routine "where the constructor gives a URL, canParse returns true"
    }

    HTML_SEMANTICS:
    "HTML's frozen base URL" "set-the-frozen-base-url" {
        FrozenBaseInvalid "3" Notable "a <base> that does not parse is passed over"
        FrozenBaseBlocked "3" Notable "a <base> with a data or javascript URL is passed over"
    }

    HTML_LINKS:
    "element's href setter" "dom-hyperlink-href" {
        ElementHrefSet "1" Routine "the element keeps any value, and resolves it against the document's base"
    }
    "element's setters" "api-for-a-and-area-elements" {
        ElementSetterNull "3" Refusal "an element whose href does not parse has no URL to change"
    }
    "element's update href" "update-href" {
        ElementReparsed "1" Notable "the element writes its URL to href and parses that again, which gives another URL"
    }
    "element's getters" "dom-hyperlink-href" {
        ElementGettersNull "4" Notable "without a URL, href is the text as given, protocol is a colon, and the rest is empty"
    }

    ;

    // `StepName` is released and cannot grow, so each step from here on names the one most like it.
    STANDARD_URL:
    "URLSearchParams constructor" "dom-urlsearchparams-urlsearchparams" {
        ParamsPrefix like SearchList "1" Notable "one question mark at the start is dropped"
        ParamsInitialize like ParseUrl "2" Routine "the text is parsed as pairs, with its tabs, newlines and number signs"
    }
}
