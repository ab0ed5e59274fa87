package chart

import (
	"github.com/mattn/go-runewidth"

	"github.com/rcptune/rcptune/internal/text"
)

// shortened cuts the middle out of a long name, since a solver's options often differ only at their ends.
func shortened(name string, longest int) string {
	const ellipsis, headOneIn = "…", 4
	name = text.OneLine(name)
	length := runewidth.StringWidth(name)
	if length <= longest {
		return name
	}
	headLength := longest / headOneIn
	tailLength := longest - headLength - 1
	return runewidth.Truncate(name, headLength, "") + runewidth.TruncateLeft(name, length-tailLength, ellipsis)
}
