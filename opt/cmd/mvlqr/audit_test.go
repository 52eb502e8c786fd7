package main

import "testing"

func TestAuditThatSkipsAMainOracleIsIncomplete(t *testing.T) {
	const line = "audit --example steering --gamma 0.99999"
	succeed(t, line).is("passed", true).is("complete", false)
	mvlqr(t, exitSuccess, line, "").prints("INCOMPLETE", "A Monte Carlo check was skipped")
}
