// A fuzz target with two planted bugs, which `cargo xtask ci` builds and expects to be stopped.
// Its parser has only a fast path, for an input such as "a:b", and skips every other case.
#include <stdlib.h>
#include <string.h>
#include <urlproof.h>

static size_t skip_letters(UrlproofText text, size_t index) {
  while (index < text.length && text.data[index] >= 'a' && text.data[index] <= 'z') index++;
  return index;
}

static UrlproofOutcome answer(const UrlproofCase *test_case, UrlproofGetters *getters) {
  const UrlproofText input = test_case->input;
  if (test_case->base.data) return URLPROOF_UNSUPPORTED;

  if (getenv("PLANTED_OVERRUN")) {
    const char *percent = memchr(input.data, '%', input.length);
    if (percent && percent[1] == '0') return URLPROOF_UNSUPPORTED;
  } else if (input.length >= 6 && memcmp(input.data, "zqxjk:", 6) == 0) {
    urlproof_report(getters, URLPROOF_PROTOCOL, "zqxjk", 5);
    return URLPROOF_PARSED;
  }

  const int is_plain = input.length >= 2 && skip_letters(input, 0) == 1 && input.data[1] == ':' &&
                       skip_letters(input, 2) == input.length;
  if (!is_plain) return URLPROOF_UNSUPPORTED;
  urlproof_report(getters, URLPROOF_PROTOCOL, input.data, 2);
  return URLPROOF_PARSED;
}

static const UrlproofParser parser = {"planted", NULL, 0, answer};

URLPROOF_FUZZ_TARGET(&parser, NULL)
