#include "media/connection.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <array>
#include <fstream>
#include <sstream>
#include <utility>

#include "messages.h"

namespace govos {
namespace {

/// Since any of the process's TCP connections had data. FFmpeg does not tell of all that it reads.
std::chrono::milliseconds sinceLastData() {
  std::uint32_t least = UINT32_MAX;
  std::error_code unlisted;
  for (const fs::directory_entry& file : fs::directory_iterator("/proc/self/fd", unlisted)) {
    tcp_info info{};
    socklen_t size = sizeof info;
    if (getsockopt(std::stoi(file.path().filename()), IPPROTO_TCP, TCP_INFO, &info, &size) == 0 &&
        (info.tcpi_state == TCP_ESTABLISHED || info.tcpi_state == TCP_CLOSE_WAIT))
      least = std::min(least, info.tcpi_last_data_recv);
  }
  return std::chrono::milliseconds(least);
}

}  // namespace

Connection::Connection(const std::string& url, NetworkOptions options)
    : name_(quote(url)), options_(std::move(options)) {
  if (!options_.caFile.empty() && std::ifstream(options_.caFile).peek() == EOF)
    throw Error("--ca-file: Cannot read " + quote(options_.caFile) + ".");
  if (url.starts_with("rtsps://") && !options_.insecure)
    warn("FFmpeg may not check the certificate of an rtsps:// server. --insecure accepts that.");
}

void Connection::configure(AVDictionary** settings) const {
  av_dict_set(settings, "tls_verify", options_.insecure ? "0" : "1", 0);
  if (!options_.caFile.empty()) av_dict_set(settings, "ca_file", options_.caFile.c_str(), 0);
  // It comes after our own limit, and so only ends a request while pauses are allowed.
  if (options_.timeout > 0)
    av_dict_set_int(settings, "rw_timeout", std::llround(1e6 * (options_.timeout + 1)), 0);
  // HLS's demuxer would not know a watched transfer again.
  av_dict_set(settings, "http_persistent", "0", 0);
}

void Connection::watch(AVIOContext& transfer, std::string_view url) {
  noteProgress();
  if (!url.starts_with("http")) return;
  inChunks_.erase(transfer.opaque);
  read_ = std::exchange(transfer.read_packet, readChecked);
}

/// FFmpeg takes the end of a response without a length for a fault, and a break between two chunks
/// for the end.
int Connection::readChecked(void* transfer, std::uint8_t* bytes, int most) {
  auto& self = static_cast<Connection&>(*LogListener::current());
  self.endedUnmeasured_ = false;
  const int count = self.read_(transfer, bytes, most);
  if (count != AVERROR_EOF) count > 0 ? self.noteProgress() : self.noteFailure();
  if (count != AVERROR_EOF && count != AVERROR(EIO)) return count;
  if (!self.inChunks_.contains(transfer)) return self.endedUnmeasured_ ? AVERROR_EOF : count;
  self.cutShort_ = true;
  return AVERROR(EIO);
}

/// In FFmpeg 5.1, DASH's demuxer opens its parts by itself, and checks no certificate. So each
/// server is asked for its certificate first.
void Connection::verify(const std::string& url) {
  if (options_.insecure || !url.starts_with("https://")) return;
  constexpr int kUsualPort = 443;
  std::array<char, 256> host{};
  int port = 0;
  av_url_split(nullptr, 0, nullptr, 0, host.data(), host.size(), &port, nullptr, 0, url.c_str());
  const std::string name = host.data();
  const std::string server = "tls://" +
                             (name.find(':') == std::string::npos ? name : "[" + name + "]") + ":" +
                             std::to_string(port < 0 ? kUsualPort : port);
  if (verified_.contains(server)) return;
  AvOptions settings;
  configure(settings.get());
  AVIOContext* probe = nullptr;
  if (avio_open2(&probe, server.c_str(), AVIO_FLAG_READ, nullptr, settings.get()) >= 0) {
    verified_.insert(server);
  } else if (refusal_.empty()) {
    refusal_ = "its certificate could not be fetched";
  }
  avio_closep(&probe);
}

void Connection::hear(const void* source, std::string_view line) {
  constexpr std::string_view kChunk = "Chunked encoding data size: ";
  constexpr std::string_view kRequest = "DASH request for url '";
  if (line.starts_with(kChunk)) {
    if (line[kChunk.size()] == '0') {
      inChunks_.erase(source);
    } else {
      inChunks_.insert(source);
    }
  } else if (line.starts_with("Stream ends prematurely")) {
    (line.ends_with(std::to_string(UINT64_MAX)) ? endedUnmeasured_ : cutShort_) = true;
  } else if (line.starts_with(kRequest)) {
    requestedPart_ = line.substr(kRequest.size(), line.rfind('\'') - kRequest.size());
    noteProgress();
    verify(requestedPart_);
  } else if (line.starts_with("Failed to open fragment") ||
             line.starts_with("Failed to open an initialization")) {
    if (skippedPart_.empty()) skippedPart_ = requestedPart_;
    noteFailure();
  } else if (line.starts_with("Peer certificate failed") ||
             line.starts_with("Unable to verify peer certificate") ||
             line.starts_with("The certificate's owner") ||
             line.ends_with("certificate verify failed")) {
    refusal_ = line;
  }
}

bool Connection::isSilent() {
  const auto tooLong = [this] {
    return std::chrono::duration<double>(Clock::now() - lastProgress_).count() > options_.timeout;
  };
  if (options_.timeout <= 0 || !tooLong()) return false;
  lastProgress_ = std::max(lastProgress_, Clock::now() - sinceLastData());
  return tooLong();
}

bool Connection::givesUp(std::int64_t bytes) {
  if (std::exchange(bytes_, bytes) != bytes) noteProgress();
  timedOut_ = timedOut_ || (!pauses_ && isSilent());
  return timedOut_ || !refusal_.empty();
}

void Connection::checkFailure() {
  if (timedOut_) {
    std::ostringstream text;
    text << "The server of " << name_ << " has been silent for " << options_.timeout
         << " s. --timeout gives it another time.";
    throw Error(text.str());
  }
  if (!refusal_.empty()) {
    throw Error("The certificate of " + name_ + " does not verify (" + refusal_ +
                "). Name its authority with --ca-file, or turn the check off with --insecure.");
  }
}

}  // namespace govos
