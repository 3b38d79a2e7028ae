#include "memory.h"

namespace ellipsa::propagate {

void Memory::set(Address address, const Value& byte) {
  if (address / page_size >= pages_.size()) pages_.resize(address / page_size + 1);
  std::shared_ptr<Page>& page = pages_[address / page_size];
  if (!page)
    page = std::make_shared<Page>();
  else if (page.use_count() > 1)
    page = std::make_shared<Page>(*page);
  (*page)[address % page_size] = byte;
}

void Memory::put(Address address, Value value, unsigned size) {
  for (unsigned part = 0; part < size; ++part) {
    value.part = static_cast<std::uint8_t>(part);
    set(address + part, value);
  }
}

void Memory::zero(Address begin, Address end) {
  const auto zeros = std::make_shared<Page>();
  zeros->fill(Value::of(Scalar::U8, 0));
  pages_.resize(std::max(pages_.size(), (end + page_size - 1) / page_size));
  for (Address at = begin; at < end; at += page_size) pages_[at / page_size] = zeros;
}

void Memory::forget(Address begin, Address end) {
  for (Address at = begin; at < end && at / page_size < pages_.size(); at += page_size) pages_[at / page_size].reset();
}

Address Memory::next_difference(const Memory& other, Address from, Address end) const {
  const auto page_of = [](const Memory& memory, std::size_t page) {
    return page < memory.pages_.size() ? memory.pages_[page].get() : nullptr;
  };
  while (from < end) {
    const std::size_t page = from / page_size;
    if (page_of(*this, page) == page_of(other, page))
      from = (page + 1) * page_size;
    else if (at(from) != other.at(from))
      return from;
    else
      ++from;
  }
  return end;
}

}  // namespace ellipsa::propagate
