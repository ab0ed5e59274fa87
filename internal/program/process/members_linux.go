package process

import (
	"bytes"
	"os"
	"strconv"
	"strings"
	"time"
)

// members lists the family's living processes.
func (f *family) members() (pids []int) {
	for _, pid := range f.candidates() {
		if f.includes(strconv.Itoa(pid)) {
			pids = append(pids, pid)
		}
	}
	return pids
}

// candidates spares a short run from reading up on every process of a large machine.
func (f *family) candidates() (pids []int) {
	const fewPids = 64
	load, _ := os.ReadFile("/proc/loadavg") // without it, all are listed
	newest, _ := strconv.Atoi(string(bytes.TrimSpace(load[bytes.LastIndexByte(load, ' ')+1:])))
	cannotHaveWrapped := time.Since(f.began) < time.Second && f.leader > 0 && newest >= f.leader
	if cannotHaveWrapped && newest-f.leader < fewPids {
		for pid := f.leader; pid <= newest; pid++ {
			pids = append(pids, pid)
		}
		return pids
	}
	entries, _ := os.ReadDir("/proc") // without it, nothing can be found
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil && (pid >= f.leader || !cannotHaveWrapped) {
			pids = append(pids, pid)
		}
	}
	return pids
}

func (f *family) includes(pid string) bool {
	const state, session = 0, 3
	fields := statusOf(pid)
	if len(fields) <= session || fields[state] == "Z" {
		return false
	}
	if f.leader > 0 && fields[session] == strconv.Itoa(f.leader) {
		return true
	}
	environment, _ := os.ReadFile("/proc/" + pid + "/environ") // another user's is none of ours
	return bytes.Contains(environment, []byte(f.mark))
}

// statusOf returns the fields of a process's stat that follow its name, or none if it is gone.
func statusOf(pid string) []string {
	stat, _ := os.ReadFile("/proc/" + pid + "/stat")
	return strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
}
