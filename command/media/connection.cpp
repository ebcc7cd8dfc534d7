#include "media/connection.h"

#include <fstream>
#include <sstream>
#include <utility>

#include "messages.h"

namespace govos {

Connection::Connection(const std::string& url, NetworkOptions options)
    : name_(quote(url)), options_(std::move(options)) {
  if (!options_.caFile.empty() && std::ifstream(options_.caFile).peek() == EOF)
    throw Error("--ca-file: Cannot read " + quote(options_.caFile) + ".");
  if (url.starts_with("rtsps://") && !options_.insecure)
    warn("FFmpeg may not check the certificate of an rtsps:// server. --insecure accepts that.");
  takeProtocolError();
}

void Connection::secure(AVDictionary** settings) const {
  av_dict_set(settings, "tls_verify", options_.insecure ? "0" : "1", 0);
  if (!options_.caFile.empty()) av_dict_set(settings, "ca_file", options_.caFile.c_str(), 0);
}

bool Connection::timesOut(std::int64_t bytes) {
  if (std::exchange(bytes_, bytes) != bytes) noteProgress();
  const std::chrono::duration<double> silence = Clock::now() - lastProgress_;
  timedOut_ = timedOut_ || (options_.timeout > 0 && silence.count() > options_.timeout);
  return timedOut_;
}

void Connection::checkFailure() {
  if (timedOut_) {
    std::ostringstream text;
    text << "The server of " << name_ << " has been silent for " << options_.timeout
         << " s. --timeout gives it another time.";
    throw Error(text.str());
  }
  const std::string logged = takeProtocolError();
  if (logged.find("certificate") != std::string::npos) {
    throw Error("The certificate of " + name_ + " does not verify (" + logged +
                "). Name its authority with --ca-file, or turn the check off with --insecure.");
  }
  if (logged.starts_with("Stream ends prematurely")) cutShort_ = true;
}

}  // namespace govos
