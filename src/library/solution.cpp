#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "io/case/case.hpp"
#include "io/text/text.hpp"
#include "library/data.hpp"

namespace coppice {

Summary detail::summary_of(std::string json) {
  auto keys = nlohmann::json::parse(json);
  const auto number = [&](const char* key) {
    return keys[key].is_number() ? std::optional(keys[key].get<double>()) : std::nullopt;
  };
  return {.status = keys.at("status"),
          .steps = keys.at("steps"),
          .rejected_steps = keys.at("rejected_steps"),
          .solve_seconds = keys.at("solve_seconds"),
          .error_l2 = number("error_l2"),
          .error_estimate = number("error_estimate"),
          .warnings = keys.at("warnings"),
          .json = std::move(json)};
}

std::vector<double> Solution::times() const { return transformed(history_->profiles, &Profile::time); }

Profile Solution::at(double time) const {
  const auto distance = [&](const Profile& profile) { return std::abs(profile.time() - time); };
  const Profile* nearest = this;
  const std::vector<Profile>& kept = history_->profiles;  // in the order of their times
  const auto later = std::ranges::lower_bound(kept, time, {}, &Profile::time);
  if (later != kept.begin() && distance(*(later - 1)) < distance(*nearest)) nearest = &*(later - 1);
  if (later != kept.end() && distance(*later) < distance(*nearest)) nearest = &*later;
  if (distance(*nearest) <= kRoundingOfEnd * nearest->time()) return *nearest;
  throw std::out_of_range(
      fmt::format("t = {} is not a time that the run has kept; the nearest is {}. Add it to output.times.",
                  time, nearest->time()));
}

const Columns& Solution::probes() const { return history_->probes; }
const std::vector<Step>& Solution::steps() const { return history_->steps; }
const Summary& Solution::summary() const { return history_->summary; }
const std::vector<std::string>& Solution::notes() const { return history_->notes; }

}  // namespace coppice
