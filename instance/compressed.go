package instance

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
)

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
	source := bufio.NewReader(content)
	reader, err := gzip.NewReader(source)
	if err != nil {
		return err
	}
	reader.Multistream(false)
	return l.unpack(e, paddedGzip{reader, source})
}

// paddedGzip reads one gzip stream after another, and takes zeros behind the last
// for its end. Tar pads so when it writes to a pipe.
type paddedGzip struct {
	*gzip.Reader
	source *bufio.Reader
}

func (g paddedGzip) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	for {
		if next, err := g.source.Peek(1); err != nil {
			return n, err
		} else if next[0] != 0 {
			break
		}
		_, _ = g.source.Discard(1) // it was just seen
	}
	defer g.Multistream(false)
	return n, g.Reset(g.source)
}

// unpack reads a compressed stream to its end, where its checksum is.
func (l *loader) unpack(e entry, unpacked io.Reader) error {
	content := &sticky{Reader: meter{unpacked, &l.unpacked}}
	if err := l.stream(entry{e.name, content, 0, e.named, e.depth + 1}); err != nil {
		return err
	}
	_, err := io.Copy(io.Discard, content)
	return err
}

// sticky repeats a reader's first error, which a look ahead would otherwise swallow.
type sticky struct {
	io.Reader
	err error
}

func (s *sticky) Read(p []byte) (n int, _ error) {
	if s.err == nil {
		n, s.err = s.Reader.Read(p)
	}
	return n, s.err
}
