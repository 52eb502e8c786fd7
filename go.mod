module example.com/mvlqr

go 1.24
