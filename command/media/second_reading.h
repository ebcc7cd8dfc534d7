#pragma once

#include "media/source.h"

namespace govos {

/// Reads a stored input once more, for the frames that could not be kept. It opens the input only
/// when the first of them is asked for.
class SecondReading {
 public:
  /// `first` has just opened `input`, with those options.
  SecondReading(const Source& first, std::string input, ReadOptions options);
  ~SecondReading();
  SecondReading(const SecondReading&) = delete;
  SecondReading& operator=(const SecondReading&) = delete;

  /// The numbers rise. Throws Error if the input has changed.
  BufferRef frame(std::int64_t number);

 private:
  BufferRef next();

  std::string input_;
  ReadOptions options_;
  fs::file_time_type written_;
  Pipeline pipeline_;
  std::optional<Source> source_;
  GstElement* sink_ = nullptr;
  std::int64_t read_ = 0;
};

}  // namespace govos
