// Package winjob ties a process's life to this one's on Windows, by a job
// object. It is empty elsewhere.
package winjob
