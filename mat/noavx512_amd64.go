//go:build !purego && noavx512

package mat

const allowAVX512 = false
