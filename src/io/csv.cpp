#include "io/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <regex>
#include <sstream>

#include "io/files.hpp"
#include "rankine/error.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

using Cells = std::vector<std::string>;

/// The marks between cells, the least ambiguous first. A space stands for any run of blanks.
constexpr std::string_view separators = "\t;, ";

/// Without their quotes, the blanks about them, and the empty ones at the end.
Cells split(std::string_view line, char separator) {
  Cells cells(1);
  bool quoted = false;
  for (const char c : line) {
    const bool blank = c == ' ' || c == '\t' || c == '\r';
    if (c == '"')
      quoted = !quoted;
    else if (!quoted && (separator == ' ' ? blank && !cells.back().empty() : c == separator))
      cells.emplace_back();
    else if (!blank || !cells.back().empty())
      cells.back() += c;
  }
  for (std::string& cell : cells) cell.erase(cell.find_last_not_of(" \t\r") + 1);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// With either decimal mark.
std::optional<double> number_in(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  std::ranges::replace(cell, 'D', 'e');  // Fortran's exponent
  double value = 0;
  const char* end = cell.data() + cell.size();
  const auto read = std::from_chars(cell.data() + (cell.starts_with('+') ? 1 : 0), end, value);
  if (read.ec != std::errc() || read.ptr != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// A spreadsheet's error, such as #DIV/0! or ####, is none.
bool is_comment(const Cells& cells) {
  static const std::regex error("#[A-Z][A-Z/0]+[!?]?|###+");
  const std::string& first = cells[0];
  return first.starts_with('#') &&
         (cells.size() == 1 || first.size() > 20 || !std::regex_match(first, error));
}

std::string shown(const std::string& cell) {
  const std::string start = cell.substr(0, 40);
  return is_utf8(start) ? '"' + start + '"' : "text that is not UTF-8";
}

class CsvReader {
 public:
  CsvReader(std::string file, std::string text) : file_(std::move(file)), in_(std::move(text)) {}

  CsvTable read(const std::vector<std::string>& keys) {
    find_header(keys);
    const std::vector<std::size_t> wanted = columns_of_numbers(keys);
    CsvTable table;
    for (const std::size_t k : wanted) table.names.push_back(header_[k]);
    table.columns.resize(wanted.size());
    rewind();
    for (std::string line; next(line);) {
      Cells cells = split(line, separator_);
      if (cells.empty() || is_comment(cells)) continue;
      if (cells.size() > header_.size())
        refuse(fmt::format(
            "the row has {} entries, and the header {}{}", cells.size(), header_.size(),
            separator_ == ',' ? ". Decimal commas need semicolons between the columns" : ""));
      cells.resize(header_.size());
      for (std::size_t i = 0; i < wanted.size(); ++i)
        table.columns[i].push_back(number(cells[wanted[i]], table.names[i]));
      table.lines.push_back(line_);
    }
    if (table.lines.empty()) throw InputError(file_ + " has no numbers under its header");
    if (!comma_.empty() && (!point_.empty() || (separator_ != ';' && commas_may_group_)))
      throw InputError(fmt::format(
          "{}: the comma of {}{} may group thousands. Save the numbers with decimal points and no "
          "grouping",
          file_, comma_, point_.empty() ? "" : ", or the point of " + point_ + ','));
    return table;
  }

 private:
  bool next(std::string& line) {
    ++line_;
    return static_cast<bool>(std::getline(in_, line));
  }
  [[noreturn]] void refuse(const std::string& problem) const {
    throw InputError(fmt::format("{}:{}: {}", file_, line_, problem));
  }

  /// To the line after the header.
  void rewind() {
    in_.clear();
    in_.seekg(first_row_);
    line_ = header_line_;
  }

  /// All but those of remarks, which have no digit, and the index that pandas saves with no name.
  std::vector<std::size_t> columns_of_numbers(const std::vector<std::string>& keys) {
    std::vector<bool> has_digit(header_.size());
    rewind();
    for (std::string line; std::ranges::count(has_digit, false) > 0 && next(line);) {
      const Cells cells = split(line, separator_);
      for (std::size_t k = 0; k < std::min(cells.size(), header_.size()) && !is_comment(cells); ++k)
        if (cells[k].find_first_of("0123456789") != std::string::npos) has_digit[k] = true;
    }
    std::vector<std::size_t> wanted;
    for (std::size_t k = header_[0].empty() ? 1 : 0; k < header_.size(); ++k)
      if (has_digit[k] || std::ranges::count(keys, header_[k]) > 0) wanted.push_back(k);
    return wanted;
  }

  void find_header(const std::vector<std::string>& keys) {
    for (std::string line; next(line);) {
      const Cells cells = split(line, separator_);
      if (!header_.empty() && !cells.empty() &&
          std::ranges::all_of(cells,
                              [](const auto& cell) { return cell.empty() || number_in(cell); }) &&
          cells.size() > 1)
        break;
      line.erase(0, line.find_first_not_of("# "));  // as numpy.savetxt writes it
      for (const char separator : separators) {
        const Cells names = split(line, separator);
        if (names.size() < 2 || std::ranges::find_first_of(names, keys) == names.end() ||
            std::ranges::any_of(names,
                                [](const auto& name) { return number_in(name).has_value(); }))
          continue;
        header_ = names;
        separator_ = separator;
        first_row_ = in_.tellg();
        header_line_ = line_;
        break;
      }
    }
    if (header_.empty())
      throw InputError(fmt::format(
          "{} has no header that names its columns, with one of {} in lower case and with no unit",
          file_, joined(keys)));
  }

  double number(const std::string& cell, const std::string& column) {
    const std::optional<double> value = number_in(cell);
    if (cell.empty()) refuse(fmt::format("the column {} has a gap", shown(column)));
    if (!value)
      refuse(
          fmt::format("the column {} has {}, which is not a number", shown(column), shown(cell)));
    const auto remember = [&](char mark, std::string& example) {
      const bool has_it = cell.find(mark) != std::string::npos;
      if (has_it && example.empty()) example = fmt::format("{} in line {}", shown(cell), line_);
      return has_it;
    };
    static const std::regex grouped(R"([-+]?[1-9]\d{0,2},\d{3})");
    remember('.', point_);
    if (remember(',', comma_))
      commas_may_group_ = commas_may_group_ && cell.size() < 9 && std::regex_match(cell, grouped);
    return *value;
  }

  std::string file_;
  std::istringstream in_;
  int line_ = 0, header_line_ = 0;
  std::streampos first_row_;
  char separator_ = ',';
  Cells header_;
  std::string point_, comma_;  ///< the first number with each
  bool commas_may_group_ = true;
};

}  // namespace

CsvTable CsvTable::read(const std::filesystem::path& path, const std::vector<std::string>& keys) {
  return CsvReader(path, read_text(path, most_bytes, "a table. Save a larger one as .npz"))
      .read(keys);
}

}  // namespace rankine
