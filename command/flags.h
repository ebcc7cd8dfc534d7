// Flags that several subcommands have, and the kinds of value that CLI11 does not know.
#pragma once

#include <CLI/CLI.hpp>
#include <optional>

#include "media/network_options.h"
#include "pipeline/stages.h"

namespace govos {

/// Refuses an empty value.
CLI::Validator notEmpty();

void addElementOptions(CLI::App& command, ElementOptions& options);
void addNetworkOptions(CLI::App& command, NetworkOptions& options);
/// In nanoseconds.
void addTime(CLI::App& command, const std::string& flag, std::int64_t& time, const char* meaning);
/// A number, or a fraction such as 30000/1001.
CLI::Option* addRate(CLI::App& command, const std::string& flag, std::optional<double>& rate,
                     const char* meaning);

}  // namespace govos
