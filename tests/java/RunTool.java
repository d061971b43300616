import java.util.spi.ToolProvider;

/** Takes TOOL OPTION FILE..., and runs the tool on each file in one JVM. A NUL ends each run's output. */
public class RunTool {
    public static void main(String[] args) {
        ToolProvider tool = ToolProvider.findFirst(args[0]).orElseThrow();
        for (int i = 2; i < args.length; i++) {
            if (tool.run(System.out, System.err, args[1], args[i]) != 0) {
                System.exit(1);
            }
            System.out.print('\0');
        }
        System.out.flush();
    }
}
