from heliosynth.cli import main

main()
