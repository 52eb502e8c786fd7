package main

import (
	"runtime"
	"runtime/debug"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

func versionCommand() command {
	return command{
		name:    "version",
		summary: "print the version and the kernel path in use",
		details: "Prints the version, and which matrix kernels this build uses on this processor.",
		example: "version",
		define:  func(*flags.Set) action { return rendered(version, render.Version) },
	}
}

func version(_ *console.Console, operand string) (*result.Version, error) {
	if operand != "" {
		return nil, usage.Errorf("unexpected argument %q; version takes none", operand)
	}
	v := &result.Version{Version: "(devel)", Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH, Kernels: mat.KernelPath()}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		v.Version = info.Main.Version
	}
	return v, nil
}
