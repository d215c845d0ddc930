// Any bytes are either refused with an InputError, or give settings that survive being written and
// read again. No plug-in is loaded, whatever the bytes name.
#include <binodal/error.hpp>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "../unit/sample_settings.hpp"
#include "settings/case_file.hpp"
#include "settings/changes.hpp"
#include "settings/editor.hpp"

namespace {

binodal::Settings read(const std::string& bytes, const char* directory) {
  binodal::Settings settings;
  binodal::SettingsEditor::apply(binodal::parse_case_file(bytes, "case.ini", directory), settings);
  return settings;
}

}  // namespace

// UDUNITS-2 loses a few bytes when it meets a syntax error.
extern "C" const char* __lsan_default_suppressions() { return "leak:libudunits2"; }

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  binodal::Settings first;
  try {
    first = read({data, data + size}, "/cases");
  } catch (const binodal::InputError&) {
    return 0;
  }
  const std::string text = first.to_text();
  const binodal::Settings second = read(text, "/elsewhere");
  if (second.to_text() != text || !changes(first, second).empty()) {
    std::fprintf(stderr, "%s\nreads back as\n%s", text.c_str(), second.to_text().c_str());
    std::abort();
  }
  return 0;
}
