package work

import "time"

// step is about what a pass spends on each activity.
const step = 50 * time.Nanosecond

// TimeOf guesses how long some passes take on a project.
func TimeOf(activities, passes int) time.Duration { return step * time.Duration(passes*activities) }

// PassesIn guesses how many passes on a project fit into a time; at least one.
func PassesIn(activities int, limit time.Duration) int { return max(1, int(limit/step)/activities) }
