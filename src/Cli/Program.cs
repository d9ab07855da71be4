return MarkovSolver.Cli.Launcher.Run(args);
