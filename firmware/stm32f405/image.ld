/* The chip stalls whatever reads its flash while a sector is erased, for a second or two. So all
 * but the first instructions is copied to RAM and runs there. */
MEMORY {
    ROM (rx)     : ORIGIN = 0x08000000, LENGTH = 256K /* sectors 0 to 5 */
    SETTINGS (r) : ORIGIN = 0x08040000, LENGTH = 256K /* sectors 6 and 7 */
    RAM (rwx)    : ORIGIN = 0x20000000, LENGTH = 128K
}
ENTRY(chip_reset)

SECTIONS {
    .boot : { KEEP(*(.boot_vectors)) *(.boot) . = ALIGN(4); } > ROM

    /* First, so that an overflow faults. */
    .stack (NOLOAD) : { . += 5K; chip_stack_top = .; } > RAM

    .text : {
        chip_copy_start = .;
        KEEP(*(.vectors)) *(.text .text.*) *(.rodata .rodata.*)
        . = ALIGN(1K); /* an emulator is slow to write to a page with code */
    } > RAM AT > ROM
    .data : { *(.data .data.*) . = ALIGN(8); chip_copy_end = .; } > RAM AT > ROM
    .bss (NOLOAD) : { *(.bss .bss.* COMMON) . = ALIGN(8); chip_zero_end = .; } > RAM
    /DISCARD/ : { *(.ARM.exidx*) }
}
chip_copy_source = LOADADDR(.text);
chip_spare_start = chip_zero_end;
chip_spare_end = ORIGIN(RAM) + LENGTH(RAM);
chip_settings = ORIGIN(SETTINGS);
ASSERT(LOADADDR(.data) - LOADADDR(.text) == ADDR(.data) - ADDR(.text), "one copy must do for both")
ASSERT(chip_copy_start % 512 == 0, "the vectors are not aligned")
ASSERT(chip_spare_end - chip_spare_start >= 8K, "the emulator needs room for flash and a trace")

CCM = 0x10000000;
UID = 0x1FFF7A10;
TS_CAL = 0x1FFF7A2C;
TIM2 = 0x40000000;
TIM3 = 0x40000400;
IWDG = 0x40003000;
USART2 = 0x40004400;
USART3 = 0x40004800;
USART1 = 0x40011000;
ADC1 = 0x40012000;
ADC_CCR = 0x40012304;
SYSCFG_EXTICR1 = 0x40013808;
EXTI = 0x40013C00;
GPIOA = 0x40020000;
GPIOB = 0x40020400;
GPIOC = 0x40020800;
RCC = 0x40023800;
FLASH = 0x40023C00;
SYSTICK = 0xE000E010;
NVIC_ISER = 0xE000E100;
NVIC_ISPR = 0xE000E200;
NVIC_IPR = 0xE000E400;
SCB = 0xE000ED00;
