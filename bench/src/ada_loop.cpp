// Times ada from C++. ada is in this translation unit, so the compiler may inline any of it.
//
// Standard input has the call's name and two lists of texts: the URLs, then the arguments. The
// answer is how many of the URLs parse. After that, each line of input asks for so many passes,
// and is answered with the nanoseconds of processor time that they took.

#include "ada.cpp"

#include <ctime>
#include <iostream>

namespace {

using Url = ada::url_aggregator;
using Texts = std::vector<std::string>;

// A count, then for each text its length, a space and its bytes.
Texts read_texts() {
  size_t count = 0;
  std::cin >> count;
  Texts texts(count);
  for (auto& text : texts) {
    size_t length = 0;
    std::cin >> length;
    text.resize(length);
    std::cin.ignore().read(text.data(), static_cast<std::streamsize>(length));
  }
  return texts;
}

// Keeps the compiler from dropping the work, like Rust's `black_box`.
template <class T>
void keep(const T& value) {
  asm volatile("" : : "r"(&value) : "memory");
}

template <class Pass>
void serve(Pass pass) {
  for (size_t passes; std::cin >> passes;) {
    const std::clock_t start = std::clock();
    while (passes--) pass();
    std::cout << (std::clock() - start) * (1'000'000'000 / CLOCKS_PER_SEC) << std::endl;
  }
}

}  // namespace

int main() {
  std::ios::sync_with_stdio(false);
  std::string call;
  std::cin >> call;
  const Texts inputs = read_texts();
  const Texts arguments = read_texts();
  std::vector<Url> urls;
  for (const auto& input : inputs) {
    if (auto url = ada::parse<Url>(input)) urls.push_back(*url);
  }
  std::cout << urls.size() << std::endl;

  const auto serve_setter = [&](auto set) {
    serve([&] {
      for (const auto& value : arguments) {
        for (auto& url : urls) {
          set(url, value);
          keep(url);
        }
      }
    });
  };
  if (call == "parse") {
    serve([&] {
      for (const auto& input : inputs) keep(ada::parse<Url>(input));
    });
  } else if (call == "can_parse") {
    serve([&] {
      for (const auto& input : inputs) keep(ada::can_parse(input));
    });
  } else if (call == "join") {
    serve([&] {
      for (size_t index = 0; index < inputs.size(); index++) {
        if (auto base = ada::parse<Url>(inputs[index])) {
          keep(ada::parse<Url>(arguments[index], &*base));
        }
      }
    });
  }
#define SETTER(name)                                                                      \
  else if (call == #name) {                                                               \
    serve_setter([](Url& url, std::string_view value) { (void)url.set_##name(value); }); \
  }
  SETTER(href)
  SETTER(protocol)
  SETTER(username)
  SETTER(password)
  SETTER(host)
  SETTER(hostname)
  SETTER(port)
  SETTER(pathname)
  SETTER(search)
  SETTER(hash)
  else {
    std::cerr << "unknown call: " << call << '\n';
    return 1;
  }
}
