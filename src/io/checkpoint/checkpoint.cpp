#include "io/checkpoint/checkpoint.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <zlib.h>

#include <algorithm>

#include "io/case/keys.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {

// The member names below are the keys in a checkpoint file, so they must not change. To add a member, raise
// kFormat, and add an upgrade that gives the member a value in files of older formats.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Range, begin, end)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Zone, level, left, right)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StepRecord, step, time, size, cycles, rejections, active, estimate_space,
                                   estimate_time)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Statistics, steps, rejected_steps, linearized_steps, explicit_steps,
                                   leaf_steps, local_steps, element_solves, solve_seconds, active_sum,
                                   level_steps, totals_initial, totals_final, inflow, produced, magnitude,
                                   minima)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Growth, rate, limit)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ExplicitState, nodes, sweeps, local, accurate_step, frequency,
                                   shock_stiffness, reaction_rate, implicit_step, implicit_work,
                                   stages_to_retry)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ControlState, planned_end, depth_limit, data_bound, boundary_speed,
                                   ceiling, failed_step, limited, step, nodes, unresolved, space_error,
                                   damping, growth, grown, norm, forgone, driven, semi_implicit_steps,
                                   caution, at_shock, linearized, keeps_cycles, shock_limit, missed_in_time,
                                   missed_in_space, hit_round_off, on_leaves, explicit_steps, memory_needed,
                                   memory_available)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SavedLevel, elements, degree, nodes, twigs, values, estimate_space,
                                   estimate_time, indicator, positions)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SavedLinearization, time, step, nodes, values)

/// Calls `visit(key, member)` for each member of a saved state. The format calls the shock region "wake".
template <class State, class Visit>
void for_each_stored_member(State& state, Visit visit) {
  visit("time", state.time), visit("levels", state.levels), visit("control", state.control);
  visit("statistics", state.statistics), visit("linearization", state.linearization);
  visit("wake", state.shock_region);
}

void to_json(nlohmann::json& json, const SavedState& state) {
  for_each_stored_member(state, [&](const char* key, const auto& member) { json[key] = member; });
}

void from_json(const nlohmann::json& json, SavedState& state) {
  for_each_stored_member(state, [&](const char* key, auto& member) { json.at(key).get_to(member); });
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RepeatState, tightening, repeats, last_tightening, last_error, after_vain,
                                   gone_back)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SavedJob, end, repeat, spent_seconds, spent_solves, finer)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(History::Sample, step, zones, relative_imbalance)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(History, stride, samples)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Checkpoint, identity, state, frame_times, space_time_parts,
                                   step_table_bytes, profile_table_bytes, probe_table_bytes, history, job,
                                   pieces, shelf)

namespace {

using Json = nlohmann::json;

constexpr std::string_view kMagic = "COPPICE\n";
constexpr std::uint32_t kFormat = 8;

constexpr std::size_t kMaxDepth = 12;

std::uint32_t checksum(std::string_view bytes) {
  return static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::string to_bytes(std::uint32_t word) {
  std::string bytes;
  for (unsigned shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift & 0xFFU);
  return bytes;
}

/// Checks the nesting depth and the declared lengths of the CBOR data without parsing them. The parser would
/// recurse and reserve memory as far as a damaged file tells it to.
bool has_safe_sizes(std::string_view payload) {
  std::vector<std::uint64_t> remaining{1};
  for (std::size_t at = 0; !remaining.empty();) {
    if (remaining.back()-- == 0) {
      remaining.pop_back();
      continue;
    }
    if (at >= payload.size() || remaining.size() > kMaxDepth) return false;
    const auto head = static_cast<unsigned char>(payload[at++]);
    const unsigned type = head >> 5U;
    const unsigned size_code = head & 31U;
    std::uint64_t number = size_code < 24 ? size_code : 0;
    const std::size_t extra = size_code < 24 ? 0 : std::size_t{1} << (size_code - 24);
    if (size_code > 27 || type == 2 || type == 6 || extra > payload.size() - at) return false;
    for (std::size_t k = 0; k < extra; ++k) number = number << 8U | static_cast<unsigned char>(payload[at++]);
    if (type >= 3 && type <= 5 && number > payload.size() - at) return false;
    if (type == 3) at += number;
    if (type == 4 || type == 5) remaining.push_back(type == 4 ? number : 2 * number);
  }
  return true;
}

bool is_plausible(const Checkpoint& checkpoint) {
  const auto zone_fits = [](const Zone& zone) { return 0 <= zone.level && zone.level < kMaxLevels; };
  const auto sample_fits = [&](const History::Sample& sample) {
    return sample.relative_imbalance.size() == checkpoint.state.statistics.totals_final.size() &&
           sample.step.step > 0 && std::ranges::all_of(sample.zones, zone_fits);
  };
  const History& history = checkpoint.history;
  return 0 < history.stride && history.stride < std::int64_t{1} << 40 &&
         checkpoint.space_time_parts < 1000000 && (checkpoint.shelf == 0 || checkpoint.shelf == 1) &&
         std::ranges::all_of(history.samples, sample_fits);
}

/// Format 1 had only the V-cycle, and no linearised sweeps.
void upgrade_from_format_1(Json& checkpoint) {
  Json& state = checkpoint.at("state");
  state["linearization"] = SavedLinearization{};
  state.at("statistics")["linearized_steps"] = 0;
  Json& control = state.at("control");
  control["semi_implicit_steps"] = control["caution"] = 0;
  control["linearized"] = false;
  control["keeps_cycles"] = true;
  checkpoint.at("identity")["method.coupling"] = "cycles";
}

/// Format 2 stored whether a run had a shock or had missed its tolerance, but not where or by how much.
void upgrade_from_format_2(Json& checkpoint) {
  constexpr double kUnknownMiss = 1e100;
  checkpoint["job"] = SavedJob{};
  Json& state = checkpoint.at("state");
  Json& control = state.at("control");
  state["wake"] = control.at("at_shock").get<bool>() ? std::vector{0.0, 1.0} : std::vector<double>{};
  control["driven"] = control["forgone"] = 0;
  control["shock_limit"] = control.at("depth_limit");
  control["missed_in_time"] = control.at("hit_step_limit").get<bool>() ? kUnknownMiss : 0;
  control["missed_in_space"] = control.at("hit_depth_limit").get<bool>() ? kUnknownMiss : 0;
}

/// Calls `upgrade(state)` for the state of the run, and for that of its finer solution if there is one.
template <class Upgrade>
void for_each_state(Json& checkpoint, Upgrade upgrade) {
  upgrade(checkpoint.at("state"));
  for (Json& finer : checkpoint.at("job").at("finer")) upgrade(finer);
}

/// Format 3 had no reactions, and no profiles or probes.
void upgrade_from_format_3(Json& checkpoint) {
  checkpoint["profile_table_bytes"] = checkpoint["probe_table_bytes"] = 0;
  for_each_state(checkpoint, [](Json& state) {
    Json& control = state.at("control");
    control["growth"] = Growth{};
    control["grown"] = control["norm"] = 0;
  });
}

/// Format 4 had no local time stepping, and did not count the steps of each level. The steps of the finer
/// levels are therefore counted from the checkpoint on.
void upgrade_from_format_4(Json& checkpoint) {
  for_each_state(checkpoint, [](Json& state) {
    Json& statistics = state.at("statistics");
    statistics["local_steps"] = 0;
    statistics["level_steps"] = Json::array({statistics.at("steps")});
  });
}

/// Format 5 was written by one rank, and stored the elements in the order of their slots but without their
/// positions. find_positions() restores these where they are needed.
void upgrade_from_format_5(Json& checkpoint) {
  checkpoint["pieces"] = Json::array();
  checkpoint["shelf"] = 0;
  for_each_state(checkpoint, [](Json& state) {
    for (Json& level : state.at("levels")) level["positions"] = Json::array();
  });
}

/// Format 6 had no explicit steps, and one coupling for all steps without shocks.
void upgrade_from_format_6(Json& checkpoint) {
  for_each_state(checkpoint, [](Json& state) {
    state.at("statistics")["explicit_steps"] = state.at("statistics")["leaf_steps"] = 0;
    state.at("control")["on_leaves"] = false;
    state.at("control")["explicit_steps"] = ExplicitState{};
  });
}

/// Format 7 had its bulk arrays in the record, where they may still be, and no limit by the memory.
void upgrade_from_format_7(Json& checkpoint) {
  for_each_state(checkpoint, [](Json& state) {
    state.at("control")["memory_needed"] = state.at("control")["memory_available"] = 0;
  });
}

/// A run that was started in format 1 keeps the V-cycle. It also keeps the defaults of that format for the
/// keys that a tolerance would now choose.
bool is_kept_default(const Checkpoint& checkpoint, const std::string& name, const std::string& value) {
  const Key* key = find_key(name == "method.predictor" ? "method.sweeper" : name);
  return checkpoint.state.control.keeps_cycles && key != nullptr && value == key->fallback &&
         (key->setting == Setting::sweeper || name == "method.coupling" || name == "method.coarse_sweeps" ||
          name == "method.restriction" || name == "method.flux_correction");
}

/// Throws an InputError if the case differs from the one that wrote the checkpoint. A default value that the
/// checkpoint lacks is accepted, because its key was added later and the default keeps the old behaviour.
void compare_identity(const Checkpoint& checkpoint, const CheckedCase& input, const std::string& file) {
  const auto now = identity_of(input);
  const auto value = [](const auto& values, const std::string& key) {
    return values.contains(key) ? values.at(key) : "not set";
  };
  for (const auto* values : {&checkpoint.identity, &now}) {
    for (const auto& entry : *values) {
      const std::string& key = entry.first;
      const bool new_default = !checkpoint.identity.contains(key) && !input.effective.given(key);
      if (new_default || value(now, key) == value(checkpoint.identity, key)) continue;
      // The predictor defaults to the sweeper, so a change in both is reported for the sweeper.
      if (key == "method.predictor" && value(now, key) == value(now, "method.sweeper") &&
          value(checkpoint.identity, key) == value(checkpoint.identity, "method.sweeper"))
        continue;
      if (!now.contains(key) && is_kept_default(checkpoint, key, entry.second)) continue;
      throw InputError(
          file, printable(key),
          fmt::format(
              "was {} in the run that wrote this checkpoint, but is {} in {}. Only the sections time and "
              "output, and verify, may change; to solve another problem, start again without --resume.",
              in_quotes(value(checkpoint.identity, key)), in_quotes(value(now, key)), input.file.string()));
    }
  }
}

}  // namespace

std::map<std::string, std::string> identity_of(const CheckedCase& input) {
  auto values = input.effective.flatten();
  std::erase_if(values, [](const auto& entry) {
    return entry.first.starts_with("time.") || entry.first.starts_with("output.") || entry.first == "verify";
  });
  return values;
}

std::string checkpoint_header(std::uint32_t checksum) {
  return std::string(kMagic) + to_bytes(kFormat) + to_bytes(checksum);
}

std::uint32_t format_in(std::string_view header, const std::string& file) {
  if (header.size() < kCheckpointHeaderBytes || !header.starts_with(kMagic))
    refuse_checkpoint(file, "is damaged, or not a checkpoint.");
  for (std::uint32_t format = kFormat; format > 0; --format) {
    if (header.substr(kMagic.size(), 4) == to_bytes(format)) return format;
  }
  throw InputError(file, "",
                   "is damaged, or has the format of a later Coppice. Resume it with that version, or "
                   "start again without --resume.");
}

std::string encode(const Checkpoint& checkpoint) {
  std::string payload;
  Json::to_cbor(Json(checkpoint), payload);
  return checkpoint_header(checksum(payload)) + payload;
}

Checkpoint decode_checkpoint(std::string_view bytes, const std::string& file) {
  const std::uint32_t format = format_in(bytes, file);
  const std::string_view payload = bytes.substr(kCheckpointHeaderBytes);
  if (bytes.substr(kMagic.size() + 4, 4) == to_bytes(checksum(payload)) && has_safe_sizes(payload)) {
    try {
      Json content = Json::from_cbor(payload);
      if (format <= 1) upgrade_from_format_1(content);
      if (format <= 2) upgrade_from_format_2(content);
      if (format <= 3) upgrade_from_format_3(content);
      if (format <= 4) upgrade_from_format_4(content);
      if (format <= 5) upgrade_from_format_5(content);
      if (format <= 6) upgrade_from_format_6(content);
      if (format <= 7) upgrade_from_format_7(content);
      auto checkpoint = content.get<Checkpoint>();
      if (is_plausible(checkpoint)) return checkpoint;
    } catch (const Json::exception&) {
      // The file is refused as damaged below.
    }
  }
  refuse_checkpoint(file, "is damaged.");
}

void find_positions(Checkpoint& checkpoint, Settings settings) {
  const std::vector<SavedLevel>& levels = checkpoint.state.levels;
  if (levels.empty() || levels[0].positions.size() == levels[0].indicator.size()) return;
  settings.space.ranks = {};
  const Job alone(std::move(settings), checkpoint.state, checkpoint.job);
  checkpoint.state.levels = alone.run().save().levels;
  const std::vector<SavedState> finer = alone.save().finer;
  if (!finer.empty()) checkpoint.job.finer[0].levels = finer[0].levels;
}

void refuse_checkpoint(const std::string& file, const std::string& complaint) {
  throw InputError(file, "", complaint + " Restore it from a copy, or start again without --resume.");
}

std::uint32_t checksum_in(std::string_view encoded) {
  std::uint32_t word = 0;
  for (std::size_t at = kCheckpointHeaderBytes; at-- > kCheckpointHeaderBytes - 4;)
    word = word << 8U | static_cast<unsigned char>(encoded.at(at));
  return word;
}

void check_fit(const Checkpoint& checkpoint, const CheckedCase& input, const std::string& file) {
  compare_identity(checkpoint, input, file);
  if (checkpoint.state.time > input.settings.time.end) {
    input.effective.refuse(
        "time.end",
        fmt::format(
            "is before the time of the checkpoint, {}. Give a later end, or start again without --resume.",
            checkpoint.state.time));
  }
}

}  // namespace coppice
