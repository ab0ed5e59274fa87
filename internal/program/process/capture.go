package process

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"sync"
	"time"
)

const (
	// MostOutput bounds memory, whatever a program prints.
	MostOutput = 16 << 10
	// longestLine is the most that is passed on as one line.
	longestLine = 64 << 10
)

// capture returns a pipe, and a function that closes it and returns what is kept of its text.
func capture(onLine func([]byte)) (pipe *os.File, end func() []byte, err error) {
	reader, pipe, err := os.Pipe()
	if err != nil {
		return nil, func() []byte { return nil }, err
	}
	kept := make(chan []byte, 1)
	go func() { kept <- readEnds(reader, onLine) }()
	return pipe, sync.OnceValue(func() []byte {
		defer reader.Close()
		_ = pipe.Close()
		// A child that has escaped may hold the pipe for ever.
		_ = reader.SetReadDeadline(time.Now().Add(time.Second))
		return <-kept
	}), nil
}

// readEnds returns a stream's beginning and its end. What came before a fault is all there is.
func readEnds(stream io.Reader, onLine func([]byte)) []byte {
	var kept ends
	if onLine == nil {
		_, _ = io.Copy(&kept, stream) // far faster than by lines, and a slow reader holds the program up
	} else {
		readLines(io.TeeReader(stream, &kept), onLine)
	}
	return kept
}

func readLines(stream io.Reader, onLine func([]byte)) {
	lines := bufio.NewReaderSize(stream, longestLine)
	for {
		line, err := lines.ReadSlice('\n')
		if len(line) > 0 {
			onLine(bytes.TrimRight(line, "\r\n"))
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return
		}
	}
}

// ends keeps up to MostOutput bytes of what is written to it, and drops the middle.
type ends []byte

func (e *ends) Write(more []byte) (int, error) {
	const half = MostOutput / 2
	text := append(*e, more...)
	if len(text) > MostOutput {
		text = append(text[:half], text[len(text)-half:]...)
	}
	*e = text
	return len(more), nil
}
