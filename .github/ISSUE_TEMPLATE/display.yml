name: Report from a real display
description: Tell us how lcdmux does on your module, whether it works or not.
title: "Display: "
body:
  - type: input
    id: module
    attributes:
      label: Module
      description: What is printed on the board and on its chips, or where it is sold.
      placeholder: 2004A with a PCF8574T backpack
    validations:
      required: true
  - type: dropdown
    id: result
    attributes:
      label: Result
      options:
        - It works
        - It works, with faults
        - It shows the wrong things
        - It shows nothing
    validations:
      required: true
  - type: textarea
    id: wiring
    attributes:
      label: Wiring
      description: The supply voltage, any level shifter, the length of the wires, and what else is on the bus.
    validations:
      required: true
  - type: textarea
    id: glass
    attributes:
      label: What the display shows
      description: >-
        What did you expect, and what do you see? A photo of the test pattern helps most. To show
        it, run `sudo systemctl stop lcdmuxd` and `sudo lcdmuxd --test-pattern`.
  - type: textarea
    id: report
    attributes:
      label: Output of sudo lcdmuxd --report
      description: >-
        Run it while the service is running. It leaves out passwords, tokens, URLs and the text of
        your pages. With the Home Assistant app, paste its options and its log instead.
      render: text
    validations:
      required: true
