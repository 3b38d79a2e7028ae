#pragma once

#include <array>
#include <memory>
#include <vector>

#include "value.h"

namespace ellipsa::propagate {

/// One Value a byte. A copy shares its pages until one side writes, so a branch costs little.
class Memory {
 public:
  static constexpr Address page_size = 64;

  [[nodiscard]] Value at(Address address) const {
    const std::size_t page = address / page_size;
    return page < pages_.size() && pages_[page] ? (*pages_[page])[address % page_size] : Value{};
  }
  void set(Address address, const Value& byte);
  /// Spreads a value over `size` bytes.
  void put(Address address, Value value, unsigned size);

  /// These work on whole pages.
  void zero(Address begin, Address end);
  void forget(Address begin, Address end);

  /// The first address from `from` on at which the two differ, or `end`.
  [[nodiscard]] Address next_difference(const Memory& other, Address from, Address end) const;

 private:
  using Page = std::array<Value, page_size>;
  std::vector<std::shared_ptr<Page>> pages_;
};

}  // namespace ellipsa::propagate
