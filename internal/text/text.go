// Package text is the one place where users' bytes become text, and where
// their text is made safe for other formats.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/rcptune/rcptune/internal/dbfile"
)

// MaxFileSize bounds every file that is read whole.
const MaxFileSize = 64 << 20

// ErrTooLarge reports a file past MaxFileSize.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", MaxFileSize>>20)

// GuessNote tells the user that Decode had to guess.
const GuessNote = "not Unicode, so it is read as Windows-1252; save it as UTF-8 if names look wrong"

var cleaner = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n",
	"\u0085", "\n", "\u2028", "\n", "\u00a0", " ", "\ufeff", "", "\u200b", "")

// Decode returns data as UTF-8 with "\n" line ends. Bytes that are no Unicode
// encoding are read as Windows-1252, and guessed says so.
func Decode(data []byte) (text string, guessed bool, err error) {
	enc := unicodeEncoding(data)
	if enc == nil && !utf8.Valid(data) {
		enc, guessed = charmap.Windows1252, true
	}
	if enc != nil {
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", false, fmt.Errorf("cannot decode the text: %w", err)
		}
	}
	text = cleaner.Replace(string(data))
	if end := strings.TrimRight(text, " \n"); strings.HasSuffix(end, "\x1a") || strings.HasSuffix(end, "\x00") {
		text = strings.TrimRight(end, "\x1a\x00")
	}
	if strings.ContainsRune(text, 0) {
		return "", false, errors.New("this is not a text file")
	}
	return text, guessed, nil
}

// unicodeEncoding recognises UTF-16 and UTF-32 by their mark, or UTF-16 by the
// zero bytes of leading ASCII characters.
func unicodeEncoding(data []byte) encoding.Encoding {
	has := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	zeros := func(at int) bool {
		return len(data) >= 4 && data[at] == 0 && data[at+2] == 0 && data[1-at] != 0 && data[3-at] != 0
	}
	switch {
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case has("\xff\xfe"), zeros(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case has("\xfe\xff"), zeros(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// ReadAll reads r to its end, or fails with ErrTooLarge.
func ReadAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxFileSize+1))
	if len(data) > MaxFileSize {
		return nil, ErrTooLarge
	}
	return data, err
}

// ReadFile reads and decodes a file. Its errors name the file.
func ReadFile(path string) (string, error) {
	if dbfile.Is(path) {
		return "", fmt.Errorf("%s: this is part of a database", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := ReadAll(file)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	text, _, err := Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// IsGuessed tells whether reading a regular file involves a guess at its encoding.
func IsGuessed(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > MaxFileSize || dbfile.Is(path) {
		return false
	}
	data, _ := os.ReadFile(path) // the real read reports errors
	_, guessed, _ := Decode(data)
	return guessed
}

// LineAt returns the 1-based line of a byte offset.
func LineAt(text string, offset int) int {
	return 1 + strings.Count(text[:max(0, min(offset, len(text)))], "\n")
}

// Name returns a file's name as text. Like a file's content, it is taken for Windows-1252 if it is not UTF-8.
func Name(raw string) string {
	if utf8.ValidString(raw) {
		return raw
	}
	name, _ := charmap.Windows1252.NewDecoder().String(raw) // every byte has a character
	return name
}

// LegacyName is the reverse of Name, for a file whose name is not UTF-8.
func LegacyName(name string) string {
	raw, err := charmap.Windows1252.NewEncoder().String(name)
	if err != nil {
		return name
	}
	return raw
}
