// Text as editors save it and as people paste it.
#pragma once

#include <string>

namespace binodal {

inline constexpr const char* kUnreadable = "\uFFFD";

/// A file's bytes without their byte-order mark, and in UTF-8 if they were UTF-16 or UTF-32. Bytes
/// of a legacy code page stay as they are. Throws InputError if the file is not text.
std::string decoded(const std::string& bytes);

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// The bytes of the character at `position`, counting a stray byte as one.
std::size_t step_size(const std::string& text, std::size_t position);
/// Whether a space of any kind starts at `position`.
bool is_space_at(const std::string& text, std::size_t position);
std::string trimmed(const std::string& text);
/// Trimmed, with typographic spaces, dashes and quotes replaced by those of a keyboard, and
/// stray bytes by kUnreadable.
std::string plain(const std::string& text);

/// Where the quotation that opens at `position` has ended; `position` if there is no quote there,
/// and npos if it is never closed. Inside it, a doubled quote stands for one.
std::size_t end_of_quotation(const std::string& text, std::size_t position);
/// Without its quotes, if the whole of `text` is one quotation.
std::string unquoted(const std::string& text);
/// The inverse of unquoted().
std::string in_quotes(const std::string& text);

}  // namespace binodal
