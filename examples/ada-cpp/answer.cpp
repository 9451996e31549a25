// Tells urlproof how to ask ada. The adapter and the fuzzer share this.
#include "answer.h"

#include <ada.h>

#include <span>
#include <string_view>

namespace {

std::string_view view(UrlproofText text) { return {text.data, text.length}; }

void call(ada::url_search_params &list, const UrlproofOp &op) {
  const std::string_view name = view(op.name), value = view(op.value);
  switch (op.action) {
    case URLPROOF_ACTION_PARAMS_APPEND: return list.append(name, value);
    case URLPROOF_ACTION_PARAMS_SET: return list.set(name, value);
    case URLPROOF_ACTION_PARAMS_DELETE: return op.value.data ? list.remove(name, value) : list.remove(name);
    default: return list.sort();
  }
}

void apply(ada::url_aggregator &url, const UrlproofOp &op) {
  const std::string_view value = view(op.value);
  switch (op.action) {
    case URLPROOF_ACTION_SET_HREF: url.set_href(value); break;
    case URLPROOF_ACTION_SET_PROTOCOL: url.set_protocol(value); break;
    case URLPROOF_ACTION_SET_USERNAME: url.set_username(value); break;
    case URLPROOF_ACTION_SET_PASSWORD: url.set_password(value); break;
    case URLPROOF_ACTION_SET_HOST: url.set_host(value); break;
    case URLPROOF_ACTION_SET_HOSTNAME: url.set_hostname(value); break;
    case URLPROOF_ACTION_SET_PORT: url.set_port(value); break;
    case URLPROOF_ACTION_SET_PATHNAME: url.set_pathname(value); break;
    case URLPROOF_ACTION_SET_SEARCH: url.set_search(value); break;
    case URLPROOF_ACTION_SET_HASH: url.set_hash(value); break;
    default: {
      // ada's list belongs to no URL, so it is read from the query and written back.
      ada::url_search_params list(url.get_search());
      call(list, op);
      url.set_search(list.to_string());
    }
  }
}

UrlproofOutcome answer(const UrlproofCase *test_case, UrlproofGetters *getters) {
  const std::string_view input = view(test_case->input), base = view(test_case->base);
  const bool has_base = test_case->base.data != nullptr;
  const std::span ops(test_case->ops, test_case->op_count);
  const auto report = [getters](UrlproofGetter getter, std::string_view value) {
    urlproof_report(getters, getter, value.data(), value.size());
  };

  if (test_case->via == URLPROOF_VIA_CAN_PARSE) {
    return ada::can_parse(input, has_base ? &base : nullptr) ? URLPROOF_PARSED : URLPROOF_FAILURE;
  }
  if (test_case->via == URLPROOF_VIA_URL_SEARCH_PARAMS) {
    ada::url_search_params list(input);
    for (const UrlproofOp &op : ops) call(list, op);
    report(URLPROOF_SEARCH_PARAMS, list.to_string());
    return URLPROOF_PARSED;
  }

  auto url = ada::parse<ada::url_aggregator>(has_base ? base : input);
  if (url && has_base) url = ada::parse<ada::url_aggregator>(input, &*url);
  if (!url) return URLPROOF_FAILURE;
  for (const UrlproofOp &op : ops) apply(*url, op);
  report(URLPROOF_HREF, url->get_href());
  report(URLPROOF_ORIGIN, url->get_origin());
  report(URLPROOF_PROTOCOL, url->get_protocol());
  report(URLPROOF_USERNAME, url->get_username());
  report(URLPROOF_PASSWORD, url->get_password());
  report(URLPROOF_HOST, url->get_host());
  report(URLPROOF_HOSTNAME, url->get_hostname());
  report(URLPROOF_PORT, url->get_port());
  report(URLPROOF_PATHNAME, url->get_pathname());
  report(URLPROOF_SEARCH, url->get_search());
  report(URLPROOF_HASH, url->get_hash());
  report(URLPROOF_SEARCH_PARAMS, ada::url_search_params(url->get_search()).to_string());
  return URLPROOF_PARSED;
}

}  // namespace

const UrlproofParser ada_parser = {
    "ada",
    ADA_VERSION,
    URLPROOF_TAKES_SETTERS | URLPROOF_TAKES_CALLS | URLPROOF_TAKES_CAN_PARSE |
        URLPROOF_TAKES_URL_SEARCH_PARAMS,
    answer,
};
