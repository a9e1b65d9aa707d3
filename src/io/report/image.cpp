#include "io/report/image.hpp"

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <string_view>

namespace coppice {
namespace {

std::string big_endian(std::size_t number) {
  std::string bytes;
  for (const unsigned shift : {24, 16, 8, 0}) bytes += static_cast<char>(number >> shift & 0xFFU);
  return bytes;
}

std::string png_chunk(const std::string& type, const std::string& data) {
  const std::string body = type + data;
  return big_endian(data.size()) + body +
         big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

std::string deflated(const std::vector<Bytef>& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string result(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(result.data()), &size, bytes.data(), bytes.size()) != Z_OK)
    throw std::bad_alloc();
  result.resize(size);
  return result;
}

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    unsigned word = 0;
    for (std::size_t k = at; k < at + 3; ++k)
      word = word << 8U | (k < bytes.size() ? static_cast<unsigned char>(bytes[k]) : 0U);
    for (std::size_t k = 0; k < 4; ++k)
      text += at + k <= bytes.size() ? kDigits[word >> (18 - 6 * k) & 63U] : '=';
  }
  return text;
}

}  // namespace

Colour colour_at(double fraction) {
  constexpr std::array<Colour, 9> kStops{{{68, 1, 84},
                                          {71, 45, 123},
                                          {59, 82, 139},
                                          {44, 114, 142},
                                          {33, 145, 140},
                                          {40, 174, 128},
                                          {94, 201, 98},
                                          {173, 220, 48},
                                          {253, 231, 37}}};
  if (std::isnan(fraction)) return {255, 255, 255};
  const double scaled = std::clamp(fraction, 0.0, 1.0) * (kStops.size() - 1);
  const std::size_t stop = std::min(static_cast<std::size_t>(scaled), kStops.size() - 2);
  Colour colour;
  for (std::size_t k = 0; k < colour.size(); ++k)
    colour[k] = static_cast<std::uint8_t>(
        std::lround(std::lerp(kStops[stop][k], kStops[stop + 1][k], scaled - static_cast<double>(stop))));
  return colour;
}

std::string Image::to_uri() const {
  std::vector<Bytef> rows;
  rows.reserve(pixels.size() * sizeof(Colour) + height);
  for (std::size_t k = 0; k < pixels.size(); ++k) {
    if (k % width == 0) rows.push_back(0);  // each PNG row begins with its filter type, here none
    rows.insert(rows.end(), pixels[k].begin(), pixels[k].end());
  }
  const std::string header =
      big_endian(width) + big_endian(height) + std::string{8, 2, 0, 0, 0};  // 8 bits of red, green and blue
  return "data:image/png;base64," + base64("\x89PNG\r\n\x1a\n" + png_chunk("IHDR", header) +
                                           png_chunk("IDAT", deflated(rows)) + png_chunk("IEND", ""));
}

}  // namespace coppice
