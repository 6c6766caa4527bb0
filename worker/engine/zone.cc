#include "worker/engine/zone.h"

#include <algorithm>
#include <utility>

#include "worker/engine/sheets.h"

namespace percolab {
namespace {

void FillWithSites(const ZoneStep& plan, uint64_t* bits) {
  std::fill_n(bits, plan.site_words, ~uint64_t{0});
  for (const Strand& strand : plan.strands) {
    bits[strand.sites + strand.words - 1] = LowBits((strand.cells - 1) % 64 + 1);
  }
}

// Afterwards a link's bit alone speaks for the end in its own cell.
void CloseLinksOfAbsentSites(const Net& net, const Sheet& sheet, uint64_t* bits) {
  uint64_t* gate = bits + sheet.links;
  for (const Link& link : net.links) {
    const uint64_t* present = bits + LayerWord(sheet, net, link.from);
    gate = std::transform(gate, gate + sheet.words, present, gate, std::bit_and());
  }
}

}  // namespace

void Zone::Clear() {
  first_run_ = clusters_ = 0;
  most_mass_ = tie_count_ = 0;
}

uint64_t Zone::Fill(const Model& model, const Step& step, uint32_t index, const uint64_t* drawn) {
  const Kernels& kernels = shop_.kernels;
  const ZoneStep& plan = step.zones[index];
  std::swap(old_, new_);
  labelled_ = ShelfId::kOld;
  new_.words = plan.words;
  new_.run_words = plan.run_words;
  uint64_t* const bits =
      new_.padded_bits.Reserve(Sheets::kLeadWords + plan.words) + Sheets::kLeadWords;
  std::fill(bits - 1, bits + plan.words, 0);

  shop_.stage.Enter(Stage::kDraw);
  const uint32_t site_layers = model.SiteLayers();
  const uint32_t link_layers = model.LinkLayers();
  const size_t apart = step.planes.layer_words;
  for (const Delivery& delivery : plan.deliveries) {
    const Sheet& sheet = step.sheets[delivery.sheet];
    const uint64_t* const plane = drawn + delivery.plane_word;
    if (site_layers > 0)
      kernels.copy_bits(delivery.pairing, {plane, apart}, {bits + sheet.sites, sheet.words},
                        site_layers);
    if (link_layers > 0)
      kernels.copy_bits(delivery.pairing, {plane + site_layers * apart, apart},
                        {bits + sheet.links, sheet.words}, link_layers);
  }
  const uint64_t occupied =
      model.kind() == Kind::kSite
          ? kernels.count_bits(bits, plan.site_words)
          : kernels.count_bits(bits + plan.site_words, plan.words - plan.site_words);
  if (site_layers == 0) FillWithSites(plan, bits);
  for (const Sheet& sheet : step.sheets) {
    if (model.is_diluted() && sheet.zone == index)
      CloseLinksOfAbsentSites(model.net(), sheet, bits);
  }

  shop_.stage.Enter(Stage::kRuns);
  run_count_ = kernels.find_runs(plan, bits, new_.starts.Reserve(plan.run_words),
                                 new_.before.Reserve(plan.run_words));
  return occupied;
}

Shelf Zone::ShelfOf(ShelfId::Kind age) const {
  const Sheets& sheets = age == ShelfId::kNew ? new_ : old_;
  const uint64_t* const padded = sheets.padded_bits.data();
  return {padded == nullptr ? nullptr : padded + Sheets::kLeadWords, sheets.starts.data(),
          sheets.before.data(), 0, age == labelled_ ? labels_.data() + first_run_ : nullptr};
}

void Zone::Sweep(const ZoneStep& plan, SweepTable& table) {
  most_mass_ += 64 * plan.site_words;

  const uint32_t behind = clusters_;
  const size_t entries = size_t{behind} + run_count_;
  uint32_t* const masses = table.masses.Reserve(entries);
  std::copy_n(mass_.data(), behind, masses);
  // The sweep knows nothing of anchors: to it an anchored cluster is one of mass 0.
  for (const Tie& tie : ties()) masses[tie.label] = 0;
  labels_.Reserve(entries);
  Shelf new_runs = ShelfOf(ShelfId::kNew);
  new_runs.first = behind;
  Shelf old_labels = ShelfOf(ShelfId::kOld);
  old_labels.touched = table.touched.Reserve(behind);
  std::fill_n(old_labels.touched, behind, 0);

  clusters_ = shop_.kernels.sweep({.plan = plan,
                                   .new_runs = new_runs,
                                   .old_labels = old_labels,
                                   .behind_clusters = behind,
                                   .run_count = run_count_,
                                   .parents = table.parents.Reserve(entries),
                                   .masses = masses,
                                   .labels = labels_.data(),
                                   .new_masses = mass_.Reserve(run_count_),
                                   .finished = &table.finished,
                                   .stage = &shop_.stage});
  first_run_ = behind;
  labelled_ = ShelfId::kNew;
}

// Whether a cluster has an anchor cannot be predicted, so those without are first picked out.
void Zone::ToAnchors(std::span<uint32_t> labels) {
  Tie* const ties = ties_.Reserve(tie_count_ + labels.size());
  uint32_t* const masses = mass_.data();
  auto count = static_cast<uint32_t>(tie_count_);
  for (uint32_t& label : labels) {
    const uint32_t mass = masses[label];
    const uint32_t is_new = mass < kMassFlag;
    ties[count] = {label, mass};
    label = masses[label] = mass ^ ((mass ^ (kMassFlag + count)) & -is_new);
    count += is_new;
  }
  // Until here, a new tie held its cluster's mass in place of an anchor.
  for (Tie& tie : std::span(ties + std::exchange(tie_count_, count), ties + count))
    tie.anchor = shop_.anchors.Create(tie.anchor);
  for (uint32_t& label : labels) label = ties[label - kMassFlag].anchor;
}

// Anchors count in 56 bits. The clusters that stay without one weigh half the limit at most.
void Zone::AnchorHeavyClusters() {
  if (most_mass_ <= shop_.tuning.mass_limit) return;
  most_mass_ = 0;
  for (uint32_t label = 0; label < clusters_; ++label) {
    if (mass_[label] & kMassFlag) continue;
    if (uint64_t{mass_[label]} * clusters_ > shop_.tuning.mass_limit / 2) {
      TieTo(label, shop_.anchors.Create(0));
    } else {
      most_mass_ += mass_[label];
    }
  }
}

// The old sheets are done with.
void Zone::Transfer(Archive& archive) {
  archive.Values(new_.words, new_.run_words, run_count_, first_run_, clusters_, most_mass_,
                 tie_count_);
  archive.Array(new_.padded_bits, Sheets::kLeadWords + new_.words);
  archive.Array(new_.starts, new_.run_words);
  archive.Array(new_.before, new_.run_words);
  archive.Array(labels_, size_t{first_run_} + run_count_);
  archive.Array(mass_, clusters_);
  archive.Array(ties_, tie_count_);
}

// The ties that go on are noted again, each at or before its old place.
void Zone::CarryTiesOver() {
  size_t going_on = 0;
  for (const Tie tie : ties()) {
    ties_[going_on] = {labels_[tie.label], tie.anchor};
    going_on += labels_[tie.label] != kNoLabel;
  }
  tie_count_ = 0;
  for (size_t i = 0; i < going_on; ++i) TieTo(ties_[i].label, ties_[i].anchor);
}

}  // namespace percolab
