from creeplife.cli import main

main()
