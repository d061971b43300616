// Links each class of each jar in a folder, without running it, and prints those that fail.
// A jar's classes see that jar first, and then the others.
import java.net.*;
import java.nio.file.*;
import java.util.*;
import java.util.zip.*;

public class LinkJars {
    public static void main(String[] arguments) throws Exception {
        List<Path> jars = Files.list(Path.of(arguments[0])).sorted().toList();
        for (Path jar : jars) {
            var urls = new ArrayList<URL>(List.of(jar.toUri().toURL()));
            for (Path other : jars) urls.add(other.toUri().toURL());
            try (var zip = new ZipFile(jar.toFile());
                    var loader = new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
                for (ZipEntry entry : Collections.list(zip.entries())) {
                    String name = entry.getName();
                    if (!name.endsWith(".class")) continue;
                    name = name.substring(0, name.length() - ".class".length());
                    try {
                        Class.forName(name.replace('/', '.'), false, loader).getDeclaredFields();
                    } catch (LinkageError | ClassNotFoundException | SecurityException e) {
                        System.out.println(jar.getFileName() + "\t" + name + "\t" + e.toString().replaceAll("\\s+", " "));
                    }
                }
            }
        }
    }
}
