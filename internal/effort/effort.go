// Package effort turns passes into time and back, where a rough figure will do.
package effort

import "time"

// step is about what a pass spends on each activity.
const step = 50 * time.Nanosecond

// Time guesses how long some passes take on a project.
func Time(activities, passes int) time.Duration { return step * time.Duration(passes*activities) }

// Passes guesses how many passes on a project fit into a time; at least one.
func Passes(activities int, limit time.Duration) int { return max(1, int(limit/step)/activities) }
