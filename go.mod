module github.com/rcptune/rcptune

go 1.26.8

require (
	github.com/c-bata/goptuna v0.9.0
	golang.org/x/sync v0.25.0
	golang.org/x/sys v0.51.0
	golang.org/x/text v0.45.0
	gonum.org/v1/gonum v0.17.0
	pgregory.net/rapid v1.3.0
)
