#include "space/normal_velocity.hpp"

namespace rankine {

void NormalVelocity::set(std::size_t place, const Point& position, const Point& normal,
                         double length) {
  if (!velocity_) return;
  values_[place] = dot(velocity_.vector(position, 0), normal) / length;
  if (!velocity_.uses_time) return;
  if (positions_.empty()) blocks_.emplace_back();
  Block& block = blocks_.back();
  block.places[block.count] = place;
  for (int k = 0; k < 3; ++k) block.normals[k][block.count] = normal[k] / length;
  positions_.push_back(position);
  if (++block.count == ExpressionTable::block_size) close_block();
  time_ = NAN;
}

void NormalVelocity::close_block() {
  if (!table_) table_.emplace(*velocity_.graph);
  table_->evaluate(positions_);
  table_->keep();
  positions_.clear();
}

void NormalVelocity::update(double t) {
  if (blocks_.empty() || t == time_) return;
  if (!positions_.empty()) close_block();
  time_ = t;
  table_->set_time(t);
  const int dimension = static_cast<int>(velocity_.graph->results.size());
  for (std::size_t number = 0; number < blocks_.size(); ++number) {
    const Block& block = blocks_[number];
    table_->evaluate_kept(number);
    std::array<double, ExpressionTable::block_size> along;
    for (int i = 0; i < block.count; i += lanes) {
      Pack sum(0.0);
      for (int k = 0; k < dimension; ++k)
        sum += load(table_->result(k) + i) * load(&block.normals[k][i]);
      store(&along[i], sum);
    }
    for (int i = 0; i < block.count; ++i) values_[block.places[i]] = along[i];
  }
}

}  // namespace rankine
