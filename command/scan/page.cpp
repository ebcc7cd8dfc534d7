#include "scan/page.h"

#include <sstream>

#include "media/span.h"

namespace govos {
namespace {

constexpr const char* kHead = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Events</title>
<style>
:root { color-scheme: light dark; }
body { font-family: system-ui, sans-serif; margin: 1.5rem; overflow-wrap: anywhere; }
h2 { font-size: 1.1rem; margin-top: 2rem; }
section { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fill, minmax(18rem, 1fr)); }
figure { margin: 0; }
video, img { width: 100%; aspect-ratio: 16 / 9; object-fit: contain; background: black; }
</style>
)";

std::string escaped(const std::string& text) {
  return Text(g_markup_escape_text(printable(withoutPasswords(text)).c_str(), -1)).get();
}

std::string linkTo(const std::string& file) {
  return Text(g_uri_escape_string(file.c_str(), nullptr, FALSE)).get();
}

void describe(const Entry& entry, std::ostream& page) {
  const std::string summary = entry.event.summary();
  page << "<figure>";
  if (entry.clip.empty()) {
    page << R"(<img loading="lazy" src=")" << linkTo(entry.picture) << R"(" alt=")" << summary
         << R"(">)";
  } else {
    page << R"(<video controls preload="none" poster=")" << linkTo(entry.picture) << R"(" src=")"
         << linkTo(entry.clip) << R"("></video>)";
  }
  page << R"(<figcaption><a href=")" << linkTo(entry.clip.empty() ? entry.picture : entry.clip)
       << R"(">)" << clockText(entry.event.start) << " to " << clockText(entry.event.end) << "</a> "
       << summary << "</figcaption></figure>\n";
}

}  // namespace

std::string pageOf(std::span<const Entry> entries, std::span<const std::string> failures) {
  std::ostringstream page;
  page << kHead << "<h1>" << entries.size() << (entries.size() == 1 ? " event" : " events")
       << "</h1>\n";
  for (const std::string& failure : failures) page << "<p>" << escaped(failure) << "</p>\n";
  for (auto entry = entries.begin(); entry != entries.end();) {
    const std::string& input = entry->input;
    page << "<h2>" << escaped(input) << "</h2>\n<section>\n";
    for (; entry != entries.end() && entry->input == input; ++entry) describe(*entry, page);
    page << "</section>\n";
  }
  page << "</html>\n";
  return page.str();
}

}  // namespace govos
