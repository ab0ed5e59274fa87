package instance

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"github.com/rcptune/rcptune/internal/text"
)

const (
	maxUnpacked     = 1 << 30
	maxArchiveDepth = 4
)

const linkNote = "passed over: a link inside an archive"

var errUnpacksTooLarge = fmt.Errorf("the archive unpacks to more than the limit of %d MiB", maxUnpacked>>20)

// stream reads one entry, opening it if it is an archive. Its error is about
// the container; refused content is recorded in the set.
func (l *loader) stream(e entry) error {
	buffered := bufio.NewReader(e.reader)
	magic, _ := buffered.Peek(262)
	var open func(entry, io.Reader) error
	switch {
	case bytes.HasPrefix(magic, []byte("PK\x03\x04")):
		open = l.zip
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		open = l.gzip
	case bzip2Mark.Match(magic):
		open = func(e entry, content io.Reader) error { return l.unpack(e, bzip2.NewReader(content)) }
	case len(magic) == 262 && string(magic[257:]) == "ustar":
		open = l.tar
	case unreadArchive(magic) != "":
		cause := fmt.Errorf("%s archives are not read; unpack it, or use zip, tar, gzip or bzip2", unreadArchive(magic))
		if e.named {
			return cause
		}
		l.note(e.name, fmt.Sprint("passed over: ", cause))
		return nil
	default:
		return l.plain(e, buffered)
	}
	if e.depth == maxArchiveDepth {
		return fmt.Errorf("archives are nested more than %d deep", maxArchiveDepth)
	}
	// A checksum comes last, so nothing of a faulty archive can be trusted.
	undo := l.mark()
	err := open(e, buffered)
	if err != nil {
		undo()
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, zip.ErrFormat):
		return errors.New("the archive is cut off or damaged")
	case errors.Is(err, gzip.ErrChecksum), errors.Is(err, zip.ErrChecksum):
		return errors.New("the archive is damaged: its checksum is wrong")
	}
	return err
}

var bzip2Mark = regexp.MustCompile(`^BZh[1-9]1AY&SY`)

// unreadArchive names the kind of an archive that cannot be opened, if it is one.
func unreadArchive(magic []byte) string {
	for mark, name := range map[string]string{"\xfd7zXZ\x00": "xz", "\x28\xb5\x2f\xfd": "zstd", "7z\xbc\xaf\x27\x1c": "7z", "Rar!\x1a\x07": "rar"} {
		if bytes.HasPrefix(magic, []byte(mark)) {
			return name
		}
	}
	return ""
}

func (l *loader) member(archive entry, name string, content io.Reader, size int64) error {
	name = strings.ReplaceAll(name, `\`, "/")
	if isClutter(name) {
		l.note(archive.name+"/"+name, "passed over: a hidden or system file")
		return nil
	}
	return l.stream(entry{archive.name + "/" + name, content, size, false, archive.depth + 1})
}

func (l *loader) tar(e entry, content io.Reader) error {
	reader := tar.NewReader(content)
	for {
		header, err := reader.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case header.Size > maxUnpacked-l.unpacked:
			return errUnpacksTooLarge
		case header.Typeflag == tar.TypeSymlink, header.Typeflag == tar.TypeLink:
			l.note(e.name+"/"+header.Name, linkNote)
		case header.Typeflag == tar.TypeReg:
			if err := l.member(e, header.Name, reader, header.Size); err != nil {
				return err
			}
		}
	}
}

func (l *loader) zip(e entry, content io.Reader) error {
	var source io.ReaderAt
	if file, ok := e.reader.(*os.File); ok && e.size > 0 {
		source = file
	} else {
		data, err := text.ReadAll(content)
		if err != nil {
			return err
		}
		source, e.size = bytes.NewReader(data), int64(len(data))
	}
	reader, err := zip.NewReader(source, e.size)
	if err != nil {
		return err
	}
	var declared uint64
	for _, file := range reader.File {
		if file.Name == "[Content_Types].xml" || file.Name == "mimetype" {
			if e.named {
				return errors.New("this is an office document; save the sheet as CSV")
			}
			l.note(e.name, "passed over: an office document")
			return nil
		}
		if declared += min(file.UncompressedSize64, maxUnpacked+1); declared > maxUnpacked {
			return errUnpacksTooLarge
		}
	}
	for _, file := range reader.File {
		if file.Mode()&fs.ModeSymlink != 0 {
			l.note(e.name+"/"+file.Name, linkNote)
		}
		if !file.Mode().IsRegular() {
			continue
		}
		if file.Flags&1 != 0 {
			return errors.New("the archive is encrypted; unpack it first")
		}
		member, err := file.Open()
		if err != nil {
			return fmt.Errorf("%s: %w", file.Name, err)
		}
		err = l.member(e, file.Name, &sticky{Reader: meter{member, &l.unpacked}}, int64(file.UncompressedSize64))
		if err = errors.Join(err, member.Close()); err != nil {
			return err
		}
	}
	return nil
}
