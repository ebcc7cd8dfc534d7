#pragma once

#include <list>
#include <memory>
#include <mutex>

#include "base/shared.h"

namespace govos {

/// Lends working memory that each stream needs only now and then, so that a process has as much as
/// is in use at once. All lenders of a type have one stock, which ends with the last of them.
template <typename T>
class Lender {
 public:
  /// Returns use(a T), which may hold whatever an earlier user has left in it.
  template <typename Use>
  auto lend(const Use& use) {
    std::list<T> lent;
    {
      const std::lock_guard lock(stock_->mutex);
      if (!stock_->idle.empty()) lent.splice(lent.begin(), stock_->idle, stock_->idle.begin());
    }
    auto result = use(lent.empty() ? lent.emplace_back() : lent.front());
    const std::lock_guard lock(stock_->mutex);
    stock_->idle.splice(stock_->idle.begin(), lent);
    return result;
  }

 private:
  struct Stock {
    std::mutex mutex;
    std::list<T> idle;
  };

  std::shared_ptr<Stock> stock_ = shared<Stock>([] { return std::make_shared<Stock>(); });
};

}  // namespace govos
