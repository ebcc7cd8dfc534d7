#pragma once

#include <string>

namespace govos {

/// How an input is read from a server.
struct NetworkOptions {
  double timeout = 20;    ///< Seconds of silence, after which it is given up. 0 waits for ever.
  std::string caFile;     ///< Whom to trust, in place of the system's authorities.
  bool insecure = false;  ///< Take any certificate.
};

}  // namespace govos
