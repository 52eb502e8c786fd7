module example.com/mvlqr/bench/peers

go 1.24

require example.com/mvlqr v0.0.0

replace example.com/mvlqr => ../..
