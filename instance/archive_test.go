package instance_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rcptune/rcptune/instance"
	"github.com/rcptune/rcptune/internal/fixture"
)

func tgz(content string) string { return gzipped(tarred("a.rcp", content, int64(len(content)))) }

func TestNothingIsKeptFromAnArchiveThatFailsItsChecksum(t *testing.T) {
	spoil := func(archive string, at int) string {
		return archive[:at] + string([]byte{archive[at] ^ 1}) + archive[at+1:]
	}
	whole, zip := tgz(chain(5)), zipped(map[string]string{"a.rcp": chain(5)})
	for name, content := range map[string]string{
		"bad.tar.gz": spoil(whole, len(whole)-6),
		"cut.tgz":    whole[:len(whole)-4],
		"bad.zip":    spoil(zip, strings.Index(zip, "PK\x01\x02")+16),
	} {
		set, err := instance.Load(folderWith(t, map[string]string{name: content, "good.rcp": chain(6)}))
		if fixture.WantError(t, err, name); len(set.Instances) != 1 || set.Instances[0].Name != "good" {
			t.Errorf("%s: kept %d instances", name, len(set.Instances))
		}
	}
}

func TestOddArchivesAreReadOrNamed(t *testing.T) {
	var linked, locked bytes.Buffer
	links := tar.NewWriter(&linked)
	fixture.OK(links.WriteHeader(&tar.Header{Name: "b.rcp", Typeflag: tar.TypeSymlink, Linkname: "a.rcp"}))
	fixture.OK(links.Close())
	encrypted := zip.NewWriter(&locked)
	fixture.Must(encrypted.CreateRaw(&zip.FileHeader{Name: "a.rcp", Flags: 1}))
	fixture.OK(encrypted.Close())
	folder := folderWith(t, map[string]string{
		"padded.tgz": tgz(chain(5)) + strings.Repeat("\x00", 9000), "links.tar": linked.String(), "locked.zip": locked.String(), "set.tar.xz": "\xfd7zXZ\x00\x00\x04",
	})
	set, err := instance.Load(filepath.Join(folder, "padded.tgz"), filepath.Join(folder, "links.tar"), filepath.Join(folder, "locked.zip"), filepath.Join(folder, "set.tar.xz"))
	if fixture.WantError(t, err, "encrypted", "xz"); len(set.Instances) != 1 || !strings.Contains(fmt.Sprint(set.Notes), "link") {
		t.Errorf("got %d instances, and notes %v", len(set.Instances), set.Notes)
	}
}

func TestTheFilesOfADatabaseAreNeverOpened(t *testing.T) {
	// Each would count as a project if it were read.
	elsewhere := folderWith(t, map[string]string{"s.db": chain(1), "s.db-wal": chain(2), "s.db-shm": chain(3), "s.db-locks/x": chain(4)})
	folder := folderWith(t, map[string]string{"a.rcp": chain(5)})
	fixture.OK(os.Symlink(elsewhere, filepath.Join(folder, "link")))
	fixture.OK(os.Symlink(filepath.Join(elsewhere, "s.db-shm"), filepath.Join(folder, "b.rcp")))
	if set := fixture.Must(instance.Load(folder)); len(set.Instances) != 1 {
		t.Errorf("got %d instances, want 1", len(set.Instances))
	}
	_, err := instance.Load(filepath.Join(elsewhere, "s.db"))
	fixture.WantError(t, err, "part of a database")
}
