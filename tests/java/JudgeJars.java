import java.lang.module.FindException;
import java.lang.module.ModuleFinder;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;

/** Prints, for each jar, whether the JVM takes it: as a "module", or else by loading the class named first. */
public class JudgeJars {
    public static void main(String[] arguments) throws Exception {
        for (int i = 1; i < arguments.length; i++) {
            Path jar = Path.of(arguments[i]);
            try (var loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null)) {
                if (arguments[0].equals("module")) {
                    ModuleFinder.of(jar).findAll();
                } else {
                    loader.loadClass(arguments[0]);
                }
                System.out.println(true);
            } catch (ClassNotFoundException | LinkageError | FindException | SecurityException refused) {
                System.out.println(false);
            }
        }
    }
}
