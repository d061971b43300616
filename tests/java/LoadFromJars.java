import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;

/** Prints, for each jar, the name of the field of the class T that a class loader finds there, or "-". */
public class LoadFromJars {
    public static void main(String[] jars) throws Exception {
        for (String jar : jars) {
            try (var loader = new URLClassLoader(new URL[] {Path.of(jar).toUri().toURL()}, null)) {
                System.out.println(loader.loadClass("T").getDeclaredFields()[0].getName());
            } catch (ClassNotFoundException | LinkageError refused) {
                System.out.println("-");
            }
        }
    }
}
