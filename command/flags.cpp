#include "flags.h"

#include <charconv>

#include "media/span.h"

namespace govos {
namespace {

/// NaN unless all of the text is a number.
double numberFrom(std::string_view text) {
  double number = NAN;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? number : NAN;
}

}  // namespace

CLI::Validator notEmpty() {
  return {[](const std::string& text) { return text.empty() ? "Its value is empty" : ""; }, ""};
}

CLI::Option* addRate(CLI::App& command, const std::string& flag, std::optional<double>& rate,
                     const char* meaning) {
  const auto read = [flag, &rate](const std::string& text) {
    const std::size_t stroke = text.find('/');
    rate = numberFrom(text.substr(0, stroke)) /
           (stroke == std::string::npos ? 1 : numberFrom(text.substr(stroke + 1)));
    if (!(*rate >= 0.01 && *rate <= 1000)) {
      throw CLI::ValidationError(
          flag, "\"" + text + "\" is not a number or a fraction from 0.01 to 1000");
    }
  };
  return command.add_option_function<std::string>(flag, read, meaning)->type_name("RATE");
}

void addElementOptions(CLI::App& command, ElementOptions& options) {
  const auto add = [&](const std::string& property, const char* meaning) {
    return command.add_option("--" + property, options.properties[property], meaning);
  };
  add("preset", "How much work a frame is worth")
      ->check(CLI::IsMember({"fast", "balanced", "quality", "best"}));
  add("method", "Ours, or the paper's")->check(CLI::IsMember({"anchored", "spectral"}));
  add("appearance", "What is known of how things look")
      ->check(CLI::IsMember({"auto", "none", "light", "full", "sam2"}));
  add("model", "Your own segmentation network, as an ONNX file");
  add("sensitivity", "From 0 to 1, and 0.5 by default: higher confirms more objects")
      ->check(notEmpty())
      ->type_name("NUMBER");
  add("classes", "Keep only these: person, animal, vehicle or other, with commas between")
      ->delimiter('\0')
      ->join(',');
  add("ignore", "Where nothing starts an object: X,Y,W,H or X,Y,X,Y,X,Y..., in pixels or with %")
      ->delimiter('\0')
      ->join(';');
  add("min-area", "Drop smaller specks: pixels, or a share with %");
  add("max-objects", "Keep only so many, the most prominent")
      ->check(notEmpty())
      ->type_name("COUNT");
  add("backend", "What does the arithmetic")
      ->check(CLI::IsMember({"auto", "cpu", "reference", "cuda"}));
  add("inference-provider", "What runs the large networks")
      ->check(CLI::IsMember({"auto", "cpu", "cuda", "openvino"}));
  command.add_option("--forward-flow", options.forwardFlow,
                     "Read flow from .flo files, such as fw/%05d.flo");
  command.add_option("--backward-flow", options.backwardFlow, "The same for the other direction");
  command
      .add_option("--set", options.assignments, "A property: lookahead=0, or govosflow.threads=1")
      ->allow_extra_args(false);
}

void addTime(CLI::App& command, const std::string& flag, std::int64_t& time, const char* meaning) {
  const auto read = [flag, &time](const std::string& text) {
    const std::optional<std::int64_t> parsed = parseTime(text);
    if (!parsed) throw CLI::ValidationError(flag, "\"" + text + "\" is not SECONDS or [HH:]MM:SS");
    time = *parsed;
  };
  command.add_option_function<std::string>(flag, read, meaning)->type_name("TIME");
}

void addNetworkOptions(CLI::App& command, NetworkOptions& options) {
  command
      .add_option("--timeout", options.timeout,
                  "Give up a server after so many seconds of silence, or never with 0")
      ->check([](const std::string& text) {
        const double seconds = numberFrom(text);
        return seconds >= 0 && seconds <= 1e6 ? "" : "It is not from 0 to 1000000 seconds";
      })
      ->capture_default_str();
  CLI::Option* authority =
      command.add_option("--ca-file", options.caFile, "Trust the certificates in this PEM file");
  command.add_flag("--insecure", options.insecure, "Take a server's certificate unchecked")
      ->excludes(authority);
}

}  // namespace govos
