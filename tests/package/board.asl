/* What a Raspberry Pi has and QEMU's PC lacks: a temperature sensor, a GPIO chip and a PWM chip. */
DefinitionBlock ("", "SSDT", 2, "LCDMUX", "BOARD", 1)
{
	ThermalZone (\_TZ.CPUT)
	{
		/* In tenths of a kelvin: 42 and 100 degrees Celsius. */
		Method (_TMP) { Return (3152) }
		Method (_CRT) { Return (3732) }
	}

	/* Linux's gpio-amdpt takes this. Nothing is behind its registers, so its lines lead nowhere. */
	Device (\_SB.GPIO)
	{
		Name (_HID, "AMDF030")
		Name (_CRS, ResourceTemplate () { Memory32Fixed (ReadWrite, 0xFED80000, 0x1000) })
	}

	/* Likewise, for pwm-lpss. */
	Device (\_SB.PWM0)
	{
		Name (_HID, "80865AC8")
		Name (_CRS, ResourceTemplate () { Memory32Fixed (ReadWrite, 0xFED81000, 0x1000) })
	}
}
