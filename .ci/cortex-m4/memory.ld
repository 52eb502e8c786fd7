/* Arm's MPS2 board with the AN386 image. The firmware has no writable statics to set up. */
MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 256K
    RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 4K
}

ENTRY(reset)

SECTIONS {
    .text : {
        LONG(ORIGIN(RAM) + LENGTH(RAM)) /* the first stack pointer */
        KEEP(*(.vectors))
        *(.text* .rodata*)
    } > FLASH
    .statics : { *(.data* .bss* COMMON) } > RAM
}

ASSERT(SIZEOF(.statics) == 0, "the controller must keep all of its state in its struct")
