package instance

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/rcptune/rcptune/internal/text"
)

const (
	maxUnpacked     = 1 << 30
	maxArchiveDepth = 4
)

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
	case len(magic) == 262 && string(magic[257:]) == "ustar":
		open = l.tar
	default:
		return l.plain(e, buffered)
	}
	if e.depth == maxArchiveDepth {
		return fmt.Errorf("archives are nested more than %d deep", maxArchiveDepth)
	}
	err := open(e, buffered)
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, zip.ErrFormat) {
		return errors.New("the archive is cut off or damaged")
	}
	return err
}

// meter counts decompressed bytes against the limit, whatever headers claim.
type meter struct {
	io.Reader
	total *int64
}

func (m meter) Read(p []byte) (int, error) {
	if *m.total > maxUnpacked {
		return 0, errUnpacksTooLarge
	}
	n, err := m.Reader.Read(p)
	*m.total += int64(n)
	return n, err
}

func (l *loader) gzip(e entry, content io.Reader) error {
	reader, err := gzip.NewReader(content)
	if err != nil {
		return err
	}
	return l.stream(entry{e.name, meter{reader, &l.unpacked}, 0, e.named, e.depth + 1})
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
			// The checksum of a compressed stream is verified only at its end.
			_, err := io.Copy(io.Discard, content)
			return err
		case err != nil:
			return err
		case header.Size > maxUnpacked-l.unpacked:
			return errUnpacksTooLarge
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
		if !file.Mode().IsRegular() {
			continue
		}
		member, err := file.Open()
		if err != nil {
			return fmt.Errorf("%s: %w", file.Name, err)
		}
		err = l.member(e, file.Name, meter{member, &l.unpacked}, int64(file.UncompressedSize64))
		if err = errors.Join(err, member.Close()); err != nil {
			return err
		}
	}
	return nil
}
